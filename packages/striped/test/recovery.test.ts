import { Worker } from 'node:worker_threads';
import { auditAtRest } from '@threadhash/testkit';
import { describe, expect, test } from 'vitest';
import { crashImages } from '../../shared-mem/test/crash-images';
import { Arena, LockTimeoutError, StripedMap, StripedSet } from '../dist/index.js';

const WRITER = 1_000_001;
const REPAIRER = 1_000_002;
/** A killed thread can strand the blocks that it had in hand, but never a whole array of them. */
const STRANDED_BYTES = 256;
const range = (length) => Array.from({ length }, (_, index) => index);
const sorted = (table) => [...table].sort(([a], [b]) => a - b);

function tinyMap(locking, entries, more = {}) {
  const tuning = { retireBatch: 1, poolWords: 0, growthBytes: 4096, poison: true };
  const arena = new Arena({ maxBytes: 1 << 16, tuning });
  const options = { key: 'int32', value: 'int32', stripes: 1, maxLoad: 1, seed: 1 };
  return new StripedMap(entries, { ...options, ...more, arena, locking, lockTimeoutMs: 0 });
}

describe.each(['coarse', 'striped', 'read-write', 'optimistic'])('%s', (locking) => {
  test('workers that are terminated amid resizes lose no acknowledged write', async () => {
    const map = new StripedMap({ key: 'string', value: 'string', locking, stripes: 2 });
    for (const round of range(2)) {
      const writers = range(3).map((index) => {
        const progress = new Int32Array(new SharedArrayBuffer(8));
        const workerData = { handle: map.handle, name: `${round}.${index}`, progress };
        const worker = new Worker(new URL('./writer.mjs', import.meta.url), { workerData });
        map.watch(worker);
        return { worker, ...workerData };
      });
      for (const { worker, progress } of writers) {
        const target = Atomics.load(progress, 1) + 300;
        await expect
          .poll(() => Atomics.load(progress, 1), { interval: 1, timeout: 60_000 })
          .toBeGreaterThan(target);
        await worker.terminate();
      }
      for (const { name, progress } of writers) {
        const [added, deleted] = progress;
        const kept = range(added - deleted - 1).map((index) => deleted + 1 + index);
        expect(kept.map((n) => map.get(`${name} ${n}`))).toEqual(kept.map((n) => `value ${n}`));
        expect(map.has(`${name} ${deleted - 1}`)).toBe(false);
      }
    }
    auditAtRest([map], 6 * 4096);
  });
});

describe.each(['striped', 'optimistic'])('%s', (locking) => {
  const entries = range(6).map((key) => [key, -key - 1]);

  function expectWhole(image, ...dead) {
    const map = StripedMap.attach(image);
    for (const id of dead) Arena.attach(image.arena).recover(id);
    expect(sorted(map).filter(([key]) => key < 100)).toEqual(entries);
    // No lookup may find the old value in an array that the dead thread left behind.
    map.set(0, 7);
    expect(map.get(0)).toBe(7);
    auditAtRest([map], dead.length * STRANDED_BYTES);
    map.clear();
    expect(map.stats().capacity).toBe(2);
  }

  function growthImages() {
    const map = tinyMap(locking, entries);
    return crashImages(map, WRITER, () => map.reserve(8));
  }

  test('a death at each step of a growth leaves the table whole', () => {
    const images = growthImages();
    expect(images.length).toBeGreaterThan(2 * entries.length);
    for (const image of images) expectWhole(image, WRITER);
  });

  test('so does a death at each step of a shrink', () => {
    const spare = range(40).map((key) => [100 + key, 0]);
    const map = tinyMap(locking, [...entries, ...spare]);
    const { capacity } = map.stats();
    let images = [];
    while (map.stats().capacity === capacity) {
      images = crashImages(map, WRITER, () => map.delete(spare.pop()[0]));
    }
    expect(images.length).toBeGreaterThan(2 * entries.length);
    for (const image of images) expectWhole(image, WRITER);
  });

  test('so does a second death, at each step of the repair', () => {
    let longest = 0;
    for (const image of growthImages()) {
      const map = StripedMap.attach(image);
      map.recover(WRITER);
      const repairs = crashImages(map, REPAIRER, () => map.has(-1));
      longest = Math.max(longest, repairs.length);
      for (const second of repairs) expectWhole(second, WRITER, REPAIRER);
    }
    expect(longest).toBeGreaterThan(entries.length);
  });
});

test.each(['coarse', 'striped', 'read-write', 'optimistic'])(
  '%s: a death after any store, plain or atomic, leaves each write whole or absent',
  (locking) => {
    const text = (n) => `too long to lie inline: ${n}`;
    const map = tinyMap(locking, [], { key: 'string', value: 'string', stripes: 2 });
    const writes = [
      ...range(6).map((n) => () => map.set(text(n), text(0))),
      () => map.set(text(0), text(1)),
      ...range(6).map((n) => () => map.delete(text(n))),
    ];
    const capacities = [];
    for (const write of writes) {
      const before = [...map];
      const images = crashImages(map, WRITER, write, { plain: true });
      const outcomes = [before, [...map]].map((entries) => `${entries.sort()}`);
      const seen = images.map((image) => {
        const left = StripedMap.attach(image);
        left.recover(WRITER);
        const entries = [...left];
        expect(entries.filter(([key, value]) => left.get(key) !== value)).toEqual([]);
        auditAtRest([left], 4 * STRANDED_BYTES);
        return outcomes.indexOf(`${entries.sort()}`);
      });
      expect(seen.join('')).toMatch(/^0+1+$/);
      capacities.push(map.stats().capacity);
    }
    expect(Math.max(...capacities)).toBeGreaterThan(Math.max(capacities[0], capacities.at(-1)));
  },
);

/** A table in which a dead thread holds the lock for key 1. */
function lockedMap(locking, { stripes = 1, call = (map) => map.tryAdd(1, 3) } = {}) {
  const map = tinyMap(locking, [[1, 2]], { stripes });
  const images = crashImages(map, WRITER, () => call(map));
  // The last atomic write is the unlock.
  return StripedMap.attach(images.at(-2));
}

test('an attached thread times out as the table was told to, until any table recovers', () => {
  const map = lockedMap('striped');
  expect(() => map.get(1)).toThrow(new LockTimeoutError(0, WRITER));
  expect(() => map.set(5, 6)).toThrow(LockTimeoutError);
  expect(map.stats().size).toBe(1);
  new StripedSet({ arena: map.arena }).recover(WRITER);
  expect([...map]).toEqual([[1, 2]]);
});

test.each([
  ['coarse', 1],
  ['striped', 1 / 4],
])('%s: one holder keeps out %f of the keys', (locking, share) => {
  const map = lockedMap(locking, { stripes: 4 });
  const blocked = range(400).filter((key) => {
    try {
      map.has(key);
      return false;
    } catch (error) {
      return error instanceof LockTimeoutError;
    }
  });
  expect(blocked.length / 400).toBeCloseTo(share, 1);
});

test('read-write lookups share their lock, which keeps out writes', () => {
  const map = lockedMap('read-write', { call: (reader) => reader.get(1) });
  expect([map.get(1), map.get(2), [...map]]).toEqual([2, undefined, [[1, 2]]]);
  expect(() => map.set(5, 6)).toThrow(new LockTimeoutError(0, WRITER));
});

test('an optimistic lookup takes the lock only on a miss', () => {
  const map = lockedMap('optimistic');
  expect(map.get(1)).toBe(2);
  expect(() => map.get(2)).toThrow(LockTimeoutError);
});
