// The two ways to do the job without a shared map, for --compare.
import type { Pieces } from '../pieces';
import { dealOut } from '../pool';
import { type Packed, Tally } from './tally';

export async function countAlone(pieces: Pieces): Promise<Tally> {
  const tally = new Tally();
  for await (const piece of pieces) tally.count(piece);
  return tally;
}

/** Counts with a Map in each worker, and merges them at the end. */
export async function countApart(pieces: Pieces, threads: number): Promise<Tally> {
  const tally = new Tally();
  for (const part of await dealOut<Packed>(pieces, threads, './map-worker.js')) tally.merge(part);
  return tally;
}
