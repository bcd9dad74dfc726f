/** The `bucket` and `maxLoad` options, and how they travel in a handle. */
import { describe } from '@threadhash/shared-mem';
import type { Bucket } from '../freezable/fset';
import { checkMaxLoad } from '../table/resize-policy';
import { arrayBucket, arrayOptBucket, listBucket, packedBucket, simdBucket } from './buckets';

export interface BucketOptions {
  /** The FSet implementation. `packedBucket` by default. */
  bucket?: Bucket | undefined;
  /** The mean entries in a bucket above which the table grows, from 0.25 to 64. */
  maxLoad?: number | undefined;
}

export interface BucketSettings {
  readonly bucket: string;
  /** Undefined leaves it to the bucket. */
  readonly maxLoad: number | undefined;
}

/** Those that `attach` finds by name. */
const BUILT_IN = [arrayBucket, arrayOptBucket, listBucket, packedBucket, simdBucket];

export function checkBucket(bucket: Bucket): Bucket {
  if (typeof bucket?.name === 'string' && typeof bucket.open === 'function') return bucket;
  throw new TypeError(
    'bucket must be an FSet implementation, such as listBucket of @threadhash/fset, ' +
      `but got ${describe(bucket)}.`,
  );
}

/** What a handle records of a bucket. A user's own is never taken for a built-in of its name. */
function labelOf(bucket: Bucket): string {
  return BUILT_IN.includes(bucket) ? bucket.name : `${bucket.name} (given)`;
}

/** Checks the options, for an `Algorithm`'s `configure`. */
export function configureBuckets(options: BucketOptions): BucketSettings {
  const { bucket = packedBucket, maxLoad } = options;
  if (maxLoad !== undefined) checkMaxLoad(maxLoad);
  return { bucket: labelOf(checkBucket(bucket)), maxLoad };
}

/** The bucket that `configureBuckets` recorded, for an `Algorithm`'s `open`. */
export function resolveBucket(label: string, given: Bucket | undefined): Bucket {
  const bucket = given ?? BUILT_IN.find(({ name }) => name === label);
  const name = label.replace(/ \(given\)$/, '');
  if (bucket === undefined) {
    throw new TypeError(
      `The table has the bucket '${name}'. Pass it too: attach(handle, { bucket }).`,
    );
  }
  if (checkBucket(bucket).name === name) return bucket;
  throw new TypeError(`The table has the bucket '${name}', but attach got '${bucket.name}'.`);
}
