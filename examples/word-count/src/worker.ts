import { parentPort, workerData } from 'node:worker_threads';
import { FlatMap, slices } from '@threadhash/flat';
import { type Piece, readWords } from './pieces';

const counts = FlatMap.attach<string, number>(workerData);

parentPort?.on('message', (piece: Piece | null) => {
  if (piece) {
    const { bytes, starts, ends } = readWords(piece);
    counts.incrementMany(slices(bytes, starts, ends));
  }
  parentPort?.postMessage('done');
});
