import { parentPort } from 'node:worker_threads';
import type { Piece } from '../pieces';
import { Tally } from './tally';

const tally = new Tally();

parentPort?.on('message', (piece: Piece | null) => {
  if (piece) tally.count(piece);
  parentPort?.postMessage(piece ? 'done' : tally.pack());
});
