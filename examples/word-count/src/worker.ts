import { parentPort, workerData } from 'node:worker_threads';
import { LockFreeMap } from '@threadhash/lf-hashset';
import { forEachWord } from './words';

const counts = LockFreeMap.attach<string, number>(workerData);

parentPort?.on('message', (piece: string) => {
  forEachWord(piece, (word) => counts.increment(word));
  parentPort?.postMessage('ready');
});
parentPort?.postMessage('ready');
