import fc from 'fast-check';
import { expect, test } from 'vitest';
import { bucketOf } from '../src/segment';

test('a bucket is the high word of the product, for few buckets and for many', () => {
  const counts = fc.oneof(
    fc.integer({ min: 1, max: 2 ** 21 }),
    fc.integer({ min: 65_530, max: 65_540 }),
  );
  const isExact = fc.property(fc.integer(), fc.nat(20), counts, (hash, depth, buckets) => {
    const product = BigInt((hash << depth) >>> 0) * BigInt(buckets);
    expect(bucketOf(hash, depth, buckets)).toBe(Number(product >> 32n));
  });
  fc.assert(isExact, { seed: 1, numRuns: 2000 });
});
