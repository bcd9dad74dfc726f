import { parentPort, workerData } from 'node:worker_threads';
import { LockFreeSet } from '@threadhash/lf-hashset';
import { neighbours } from './puzzle.js';

const visited = LockFreeSet.attach<number>(workerData);

parentPort?.on('message', (states: number[]) => {
  // However many workers reach a state, tryAdd gives it to exactly one.
  const found = states.flatMap((state) =>
    [...neighbours(state)].filter((next) => visited.tryAdd(next)),
  );
  parentPort?.postMessage(found);
});
