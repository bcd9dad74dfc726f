import { FlatMap } from '@threadhash/flat';
import type { Pieces } from './pieces';
import { dealOut } from './pool';

export type Counts = ReadonlyMap<string, number>;

/** Counts with several workers, which all write into one map. */
export async function countShared(pieces: Pieces, threads: number): Promise<Counts> {
  const counts = new FlatMap({ key: 'string', value: 'int32' });
  await dealOut(pieces, threads, './worker.js', { workerData: counts.handle });
  return counts;
}
