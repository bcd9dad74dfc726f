import { auditAtRest } from '@threadhash/testkit';
import { describe, expect, test } from 'vitest';
import { Arena, OutOfMemoryError, StripedSet } from '../dist/index.js';

const range = (length) => Array.from({ length }, (_, index) => index);

/** The share of its capacity that a table had at each growth, from 1,000 entries on. */
function loadsAtGrowth(options, keys) {
  const set = new StripedSet({ key: 'int32', stripes: 1, seed: 1, ...options });
  const loads = [];
  let { capacity } = set.stats();
  for (const key of keys) {
    set.add(key);
    if (set.size % 16 !== 1) continue;
    const before = capacity;
    capacity = set.stats().capacity;
    if (capacity > before && set.size > 1000) loads.push(set.size / before);
  }
  expect(loads.length).toBeGreaterThan(0);
  return loads;
}

test('the bucket policy grows when a quarter of the buckets are over maxLoad', () => {
  // With random hashes and maxLoad 4, that is at a mean of 3.37.
  for (const load of loadsAtGrowth({ resizePolicy: 'bucket' }, range(20_000))) {
    expect(load).toBeCloseTo(3.37 / 4, 1);
  }
});

test('one long bucket is enough for the global policy, and not for the bucket policy', () => {
  const hash = (key) => Math.max(key, 20);
  const loadsOf = (resizePolicy) => loadsAtGrowth({ resizePolicy, hash }, range(5000));
  expect(Math.max(...loadsOf('global'))).toBeLessThan(0.52);
  expect(Math.min(...loadsOf('bucket'))).toBeGreaterThan(0.75);
});

describe.each(['global', 'bucket'])('under the %s policy', (resizePolicy) => {
  const options = { key: 'int32', resizePolicy, seed: 1 };

  test('a constant hash does not make the table double for ever', () => {
    const set = new StripedSet(range(2000), { ...options, hash: () => 7 });
    expect(set.stats().capacity).toBeLessThan(5 * 2000);
    expect([...set].sort((a, b) => a - b)).toEqual(range(2000));
  });

  test('keys in the order of their hashes make the table grow', () => {
    const ordered = [...new StripedSet(range(20_000), { ...options, stripes: 1 })];
    const loads = loadsAtGrowth(options, ordered.slice(0, 2500));
    expect(Math.max(...loads)).toBeLessThan(1.02);
  });

  test.each([10, 1000, 50_000])('%i entries need no resize once announced', (count) => {
    const reserved = new StripedSet(options);
    reserved.reserve(count);
    for (const set of [reserved, new StripedSet({ ...options, capacity: count })]) {
      const { capacity } = set.stats();
      set.add(0).delete(0);
      set.addMany(range(count));
      expect(set.stats().capacity).toBe(capacity);
    }
  });
});

test.each(['coarse', 'optimistic'])(
  '%s: deleting nearly all gives capacity and memory back',
  (locking) => {
    const set = new StripedSet(range(50_000), { key: 'int32', locking, capacity: 50_000 });
    const full = set.stats();
    for (let key = 500; key < 50_000; key++) set.delete(key);
    const { capacity, bytesInUse } = set.stats();
    expect(capacity).toBeLessThan(full.capacity / 10);
    expect(bytesInUse).toBeLessThan(full.bytesInUse / 10);
    auditAtRest([set]);
  },
);

test('a reservation that runs out of memory part-way keeps no memory and no lock', () => {
  const arena = new Arena({ maxBytes: 1 << 20 });
  const set = new StripedSet(range(100), { key: 'int32', arena, lockTimeoutMs: 0 });
  new StripedSet(['x'.repeat(800_000)], { arena });
  const before = set.stats().capacity;
  expect(() => set.reserve(100_000)).toThrow(OutOfMemoryError);
  expect(set.stats().capacity).toBeLessThan(8 * 100 + before);
  expect(set.addMany(range(200))).toBe(100);
});

test('a table that does not fit leaves nothing in the arena', () => {
  const arena = new Arena({ maxBytes: 80_000 });
  const first = new StripedSet({ arena });
  expect(() => new StripedSet({ arena, stripes: 1024 })).toThrow(OutOfMemoryError);
  auditAtRest([first]);
});

test('the most stripes hold and yield every key', () => {
  const set = new StripedSet(range(5000), { key: 'int32', stripes: 4096 });
  expect([...set].sort((a, b) => a - b)).toEqual(range(5000));
});

test.each([
  [{ locking: 'fine' }, /locking must be one of 'coarse', .* but got the string "fine"/],
  [{ resizePolicy: 1 }, /resizePolicy must be one of 'global', 'bucket', but got the number 1/],
  [{ stripes: 12 }, /stripes must be a power of two/],
  [{ stripes: 0 }, /stripes must be a number from 1 to 4096/],
  [{ maxLoad: Number.NaN }, /maxLoad must be a number from 1 to 64/],
])('%o is refused', (options, message) => {
  expect(() => new StripedSet(options)).toThrow(message);
});
