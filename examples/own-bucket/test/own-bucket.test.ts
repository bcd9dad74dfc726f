import { runExample } from '@threadhash/checks';
import { LockFreeMap } from '@threadhash/lf-hashset';
import { StripedMap } from '@threadhash/striped';
import { WaitFreeMap } from '@threadhash/wf-hashset';
import { expect, test } from 'vitest';
import { sortedBucket } from '../dist/sorted-bucket.js';

test('racing workers lose no count in any of the tables', async () => {
  expect(await runExample('own-bucket')).toEqual([
    'LockFreeMap: 20000 keys, counted Set(1) { 2 }',
    'WaitFreeMap: 20000 keys, counted Set(1) { 2 }',
    'StripedMap: 20000 keys, counted Set(1) { 2 }',
  ]);
});

test.each([LockFreeMap, WaitFreeMap, StripedMap])(
  '$name finds each key as buckets split and merge',
  (Class) => {
    // Keys share hashes in pairs.
    const map = new Class({
      key: 'int32',
      bucket: sortedBucket,
      maxLoad: 16,
      hash: (key) => key >> 1,
    });
    const keys = Array.from({ length: 5000 }, (_, key) => key);
    map.setMany(keys, keys);
    expect(map.getMany(keys)).toEqual(keys);
    const { capacity } = map.stats();
    for (const key of keys) if (key % 49 !== 0) map.delete(key);
    expect(map.stats().capacity).toBeLessThan(capacity);
    expect(map.getMany(keys)).toEqual(keys.map((key) => (key % 49 === 0 ? key : undefined)));
  },
);
