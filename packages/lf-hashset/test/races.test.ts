import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import {
  arrayBucket,
  arrayOptBucket,
  LockFreeMap,
  LockFreeSet,
  listBucket,
  packedBucket,
  simdBucket,
} from '../dist/index.js';

test.each([packedBucket, arrayOptBucket, arrayBucket, listBucket, simdBucket])(
  'workers that race on every key through growth and shrinking reach exact totals ($name)',
  async (bucket) => {
    const [threads, keys, rounds] = [4, 20_000, 3];
    const set = new LockFreeSet({ key: 'int32', bucket });
    const map = new LockFreeMap({ key: 'string', value: 'int32', bucket });
    const barrier = new Int32Array(new SharedArrayBuffer(4));
    const workerData = { set: set.handle, map: map.handle, barrier, threads, keys, rounds };
    const tallies = await Promise.all(
      Array.from({ length: threads }, async () => {
        const worker = new Worker(new URL('./race-worker.mjs', import.meta.url), { workerData });
        const [[tally]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
        return tally;
      }),
    );

    const total = (name) => tallies.reduce((sum, tally) => sum + tally[name], 0);
    expect(total('added')).toBe(keys * rounds);
    expect(total('deleted')).toBe(keys * rounds);
    expect(total('taken')).toBe(keys * rounds * threads);
    expect([set.size, map.size]).toEqual([0, 3]);
    expect([...map.values()].reduce((a, b) => a + b)).toBe(2 * keys * rounds * threads);
    const [full, emptied] = [0, 1].map((parity) =>
      tallies[0].capacities.filter((_, phase) => phase % 2 === parity),
    );
    expect(Math.min(...full.flat())).toBeGreaterThanOrEqual(keys);
    // Every worker goes on writing the map's hot keys, so its shrinking keeps up in each round.
    expect(Math.max(...emptied.map(([, ofMap]) => ofMap))).toBeLessThan(keys / 20);
    // The set's depends on the schedule: see resizing.test.ts. Later writes finish it.
    expect(Math.min(...emptied.map(([ofSet]) => ofSet))).toBeLessThan(keys);
    for (let pair = 0; pair < 4000; pair++) {
      set.add(-1).delete(-1);
      map.set('spare', 0).delete('spare');
    }
    expect(Math.max(set.stats().capacity, map.stats().capacity)).toBeLessThan(20);
    auditAtRest([set]);
    auditAtRest([map]);
  },
);
