import { OutOfMemoryError, SplitOrderMap, SplitOrderSet } from '@threadhash/split-order';
import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';

const range = (count) => Array.from({ length: count }, (_, index) => index);

test('a fixed number of buckets outlasts additions, reserve and clear', () => {
  const set = new SplitOrderSet(range(2000), { key: 'int32', buckets: 12, maxLoad: 1 });
  set.reserve(10_000);
  expect(set.stats()).toMatchObject({ size: 2000, capacity: 16 });
  set.clear();
  expect(set.stats()).toMatchObject({ size: 0, capacity: 16 });
});

test('one bucket is a plain lock-free list', () => {
  const set = new SplitOrderSet(range(300), { key: 'int32', buckets: 1, maxLoad: 1 });
  expect(set.stats().capacity).toBe(1);
  expect([...set].sort((a, b) => a - b)).toEqual(range(300));
});

test.each([{ buckets: 0 }, { buckets: 1.5 }, { buckets: 2 ** 29 }, { maxLoad: 0 }])(
  '%o is refused by name',
  (options) => expect(() => new SplitOrderSet(options)).toThrow(Object.keys(options)[0]),
);

test('fixed buckets that do not fit leave nothing behind', () => {
  const other = new SplitOrderSet({ maxBytes: 1 << 18 });
  const { arena } = other;
  expect(() => new SplitOrderSet({ arena, buckets: 1 << 20 })).toThrow(OutOfMemoryError);
  auditAtRest([other]);
});

test('deletions keep the buckets, and clear releases them', () => {
  const set = new SplitOrderSet({ key: 'int32' });
  const fresh = set.stats();
  set.addMany(range(50_000));
  const { capacity } = set.stats();
  for (const key of range(49_000)) set.delete(key);
  expect(set.stats().capacity).toBe(capacity);
  set.clear();
  expect(set.stats().capacity).toBe(fresh.capacity);
  expect(set.stats().bytesInUse).toBeLessThan(fresh.bytesInUse + 1024);
  auditAtRest([set]);
});

test('a deletion needs no memory, even in a bucket that nothing has touched', () => {
  const map = new SplitOrderMap({ key: 'int32', value: 'int32', maxBytes: 1 << 19 });
  for (const key of range(100)) map.set(key, key);
  map.reserve(8000);
  const { lease } = map.arena;
  lease.enter();
  lease.useReserve = true;
  while (lease.tryAllocate(4) !== 0);
  lease.useReserve = false;
  expect(range(100).map((key) => map.take(key))).toEqual(range(100));
});

test('hasMany answers alike before and after its buckets are linked', () => {
  const keys = range(1000);
  const set = new SplitOrderSet(
    keys.filter((key) => key % 3 === 0),
    { key: 'int32' },
  );
  set.reserve(10_000);
  const answers = Uint8Array.from(keys, (key) => key % 3 === 0);
  expect([set.hasMany(keys), set.hasMany(keys)]).toEqual([answers, answers]);
});

test('no addition pays for more than a few pages of a doubling', () => {
  const set = new SplitOrderSet({ key: 'int32', maxLoad: 1 });
  const { lease } = set.arena;
  const allocate = lease.tryAllocateZeroed;
  let zeroed = 0;
  lease.tryAllocateZeroed = (words) => {
    zeroed += words;
    return allocate.call(lease, words);
  };
  let most = 0;
  for (const key of range(200_000)) {
    zeroed = 0;
    set.add(key);
    most = Math.max(most, zeroed);
  }
  expect(set.stats().capacity).toBe(2 ** 18);
  expect(most).toBeGreaterThan(256);
  expect(most).toBeLessThan(2048);
});
