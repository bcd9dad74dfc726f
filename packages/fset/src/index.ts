export { ArrayNodes } from './buckets/array/array-nodes';
export { hitsIn, offsetInLong, SHORT_NODE } from './buckets/array/array-shortcut';
export {
  arrayBucket,
  arrayOptBucket,
  copyOnWriteBucket,
  listBucket,
  lookupOf,
  packedBucket,
  resolveBucket,
  shortcutOf,
  simdBucket,
} from './buckets/buckets';
export { COOPERATIVE_TAGS, openCooperative } from './buckets/cooperative-fset';
export { type Bucket, type BucketContext, FROZEN, type FSet, MOVED, STALE } from './buckets/fset';
export { type HashRange, rangeOf } from './buckets/hash-range';
export type { NodeFormat } from './buckets/node-format';
export type { BucketArray } from './table/bucket-array';
export {
  BucketEngine,
  type BucketOptions,
  type BucketSettings,
  configureBuckets,
} from './table/bucket-engine';
export { ROOT_WORDS } from './table/hnode';
