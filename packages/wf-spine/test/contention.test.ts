import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { auditAtRest } from '@threadhash/testkit';
import { SpineMap } from '@threadhash/wf-spine';
import { expect, test } from 'vitest';
import { digest, extras } from './digests.mjs';
import { cells, range } from './table';
import { losing, withAtomic } from './tampering';

const SHAPE = { key: 'int32', value: 'int32', rootSize: 16, spineSize: 16, seed: 1 };
/** The cells that a spine adds. */
const SPINE = 15;

/** One key, in a table whose pools are full enough that no swap is the allocator's. */
function counter(options) {
  const map = new SpineMap({ ...SHAPE, ...options });
  for (const key of range(8)) map.set(key, 0);
  map.reserve(200);
  map.clear();
  return map.set(0, 0);
}

test.each([0, 3, 10])('a cell expands after more than %i lost races, and no sooner', (most) => {
  const map = counter({ maxFailCount: most });
  // The count starts again with each write.
  for (const _ of range(2)) losing(most, () => map.increment(0));
  expect(cells(map)).toBe(16);
  // Takes the lease again, so that the lost swaps are all the write's.
  map.has(0);
  losing(most + 1, () => map.increment(0));
  expect(cells(map)).toBe(16 + SPINE);
  expect(map.take(0)).toBe(3);
  expect(cells(map)).toBe(16);
});

test('marks stop at the end of the path', () => {
  const map = counter({ maxFailCount: 0 });
  for (const _ of range(20)) losing(1, () => map.increment(0));
  expect(cells(map)).toBe(16 + 7 * SPINE);
  expect([...map]).toEqual([[0, 20]]);
  auditAtRest([map]);
});

test('the node and the spine of a lost race serve the next try', () => {
  const map = counter({ maxFailCount: 2 });
  const offered = [];
  const lose = (real, words, at, expected, next) =>
    offered.push(next) <= 6 ? ~expected : real(words, at, expected, next);
  withAtomic('compareExchange', lose, () => map.increment(0));
  const [node, , , spine] = offered;
  expect(spine).not.toBe(node);
  expect(offered).toEqual([node, node, node, spine, spine, spine, spine, node]);
});

test('a contraction that stops at any cell hides no key, and clear finishes it', () => {
  for (const frozen of range(16)) {
    const map = new SpineMap({ ...SHAPE, hash: () => 0 }).set(0, 10).set(1, 11);
    let left = frozen;
    const stop = (real, ...parts) => (left-- > 0 ? real(...parts) : expect.fail('stopped'));
    expect(() => withAtomic('or', stop, () => map.delete(1))).toThrow('stopped');
    expect([...map]).toEqual([[0, 10]]);
    expect(map.get(0)).toBe(10);
    map.clear();
    expect(cells(map)).toBe(16);
    auditAtRest([map]);
  }
});

test.each([{ maxFailCount: 0 }, { fastPathAttempts: 0 }])(
  'workers lose no count on digests of one hash, with %o',
  async (options) => {
    const [threads, rounds] = [3, 500];
    const map = new SpineMap({ ...SHAPE, ...extras, ...options });
    const shared = { handle: map.handle, gate: new Int32Array(new SharedArrayBuffer(4)) };
    const workers = range(threads).map((thread) => {
      const workerData = { ...shared, threads, thread, rounds };
      return new Worker(new URL('./digests.mjs', import.meta.url), { workerData });
    });
    await Promise.all(workers.map((worker) => once(worker, 'exit')));
    const counts = map.getMany(range(5).map((at) => digest(at)));
    expect(counts).toEqual(Array(5).fill((threads * rounds) / 5));
    expect([...map.keys()]).toHaveLength(5);
    map.clear();
    expect(cells(map)).toBe(16);
    auditAtRest([map]);
  },
);
