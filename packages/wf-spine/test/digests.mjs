import { isMainThread, workerData } from 'node:worker_threads';
import { SpineMap } from '@threadhash/wf-spine';

export const oneHash = () => 7;

export const extras = {
  key: { size: 20, encode: (bytes) => bytes, decode: (bytes) => bytes },
  hash: oneHash,
};

/** All zeros but for one byte, so that any two part only deep in their paths. */
export const digest = (at, byte = 1) => new Uint8Array(20).fill(byte, at, at + 1);

/** Counts on keys that all threads share, while a neighbour of each, this thread's own, comes and goes. */
function countAmidChurn({ handle, gate, threads, thread, rounds }) {
  const map = SpineMap.attach(handle, extras);
  Atomics.add(gate, 0, 1);
  while (Atomics.load(gate, 0) < threads);
  for (let round = 0; round < rounds; round++) {
    const own = digest(round % 20, 2 + thread);
    if (!map.tryAdd(own, round)) throw new Error('A deleted key came back');
    map.increment(digest(round % 5));
    if (map.take(own) !== round) throw new Error('A key was lost');
  }
}

if (!isMainThread && workerData?.gate) countAmidChurn(workerData);
