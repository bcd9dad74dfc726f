import { auditAtRest } from '@threadhash/testkit';
import { describe, expect, test } from 'vitest';
import {
  arrayBucket,
  arrayOptBucket,
  listBucket,
  packedBucket,
  StripedMap,
  StripedSet,
  simdBucket,
} from '../dist/index.js';

const keys = Array.from({ length: 2000 }, (_, index) => index);

describe.each([arrayBucket, arrayOptBucket, listBucket, packedBucket, simdBucket])(
  '$name',
  (bucket) => {
    test.each(['coarse', 'striped', 'read-write', 'optimistic'])(
      'keeps every entry and leaks nothing as %s stripes grow and shrink',
      (locking) => {
        const set = new StripedSet(keys, { key: 'int32', bucket, locking, maxLoad: 1 });
        const entries = keys.map((key) => [key, `the value of ${key}`]);
        const map = new StripedMap(entries, { bucket, locking, arena: set.arena });
        const attached = StripedSet.attach(set.handle);
        expect(keys.filter((key) => !attached.has(key))).toEqual([]);
        const { capacity } = set.stats();
        for (const key of keys.slice(50)) set.delete(key) && map.delete(key);
        expect(set.stats().capacity).toBeLessThan(capacity / 4);
        expect(new Set(set)).toEqual(new Set(keys.slice(0, 50)));
        expect(new Map(map)).toEqual(new Map(entries.slice(0, 50)));
        auditAtRest([set, map]);
      },
    );
  },
);

test('a bucket with no node format is refused', () => {
  const bucket = { name: 'bare', open: arrayOptBucket.open };
  expect(() => new StripedSet({ bucket })).toThrow(/'bare' has no nodes/);
});
