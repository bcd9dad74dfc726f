import { describe, expect, test } from 'vitest';
import {
  arrayBucket,
  arrayOptBucket,
  composeTables,
  listBucket,
  loadPolicy,
  packedBucket,
  samplingPolicy,
  simdBucket,
} from '../dist/index.js';

const keys = Array.from({ length: 4000 }, (_, key) => key);

describe.each([
  ['loadPolicy', loadPolicy(2)],
  ['samplingPolicy', samplingPolicy()],
])('%s', (_, resizePolicy) => {
  test.each([arrayBucket, arrayOptBucket, listBucket, packedBucket, simdBucket])(
    'grows and shrinks a table of $name buckets, which keeps its keys',
    (bucket) => {
      const { Set: OwnSet } = composeTables({ name: 'Own', bucket, resizePolicy });
      const set = new OwnSet(keys, { key: 'int32', seed: 1 });
      expect(set.stats().capacity).toBeGreaterThan(keys.length / 2);
      expect(set.stats().capacity).toBeLessThan(keys.length * 4);
      expect(keys.filter((key) => !set.has(key))).toEqual([]);
      for (const key of keys.slice(10)) set.delete(key);
      // Only writes resize.
      for (let pair = 0; pair < 500; pair++) set.add(-1).delete(-1);
      expect(set.stats().capacity).toBeLessThan(keys.length / 8);
      expect(new Set(OwnSet.attach(set.handle))).toEqual(new Set(keys.slice(0, 10)));
    },
  );
});

function setWith(policy, options = {}) {
  const resizePolicy = { ...loadPolicy(1), ...policy };
  return new (composeTables({ name: 'Own', resizePolicy }).Set)({ key: 'int32', ...options });
}

test('a policy that always grows stops at 16 buckets for each entry', () => {
  const set = setWith({ shouldGrow: () => true });
  set.addMany(keys.slice(0, 100));
  for (let pair = 0; pair < 2000; pair++) set.add(-1).delete(-1);
  for (let pair = 0; pair < 500; pair++) {
    set.add(-1).delete(-1);
    expect(set.stats().capacity).toBe(1024);
  }
});

test('a policy that always shrinks loses no key', () => {
  const set = setWith({ shouldGrow: () => false, shouldShrink: () => true });
  set.addMany(keys.slice(0, 300));
  expect([set.stats().capacity, [...set].length]).toEqual([2, 300]);
});

test('an error of a policy reaches the caller, whose write stands with its data', () => {
  const failure = new Error('A faulty policy');
  const resizePolicy = {
    ...loadPolicy(),
    shouldGrow() {
      throw failure;
    },
  };
  const map = new (composeTables({ name: 'Own', resizePolicy }).Map)();
  const entries = keys.slice(0, 50).map((key) => [`a long key ${key}`, `a long value ${key}`]);
  for (const [key, value] of entries) expect(() => map.set(key, value)).toThrow(failure);
  expect([map.size, new Map(map)]).toEqual([50, new Map(entries)]);
});

test('a table of the same name with another bucket cannot attach', () => {
  const [List, Packed] = [listBucket, packedBucket].map(
    (bucket) => composeTables({ name: 'Own', bucket }).Set,
  );
  expect(() => Packed.attach(new List().handle)).toThrow(/Own \(list\)/);
});

test.each([
  [() => composeTables(), /composeTables/],
  [() => composeTables({}), /needs a name/],
  [() => composeTables({ name: 'Own', policy: loadPolicy() }), /policy/],
  [() => composeTables({ name: 'Own', bucket: 'list' }), /bucket must be/],
  [() => composeTables({ name: 'Own', resizePolicy: samplingPolicy }), /A resize policy has/],
  [() => setWith({ maxLoad: undefined }), /maxLoad/],
  [() => samplingPolicy({ growAbove: 4, shrinkBelow: 3 }), /shrinkBelow/],
])('%s is refused', (call, message) => {
  expect(call).toThrow(message);
});
