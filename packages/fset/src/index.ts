export { ArrayNodes } from './array-nodes';
export { hitsIn, offsetInLong, SHORT_NODE } from './array-shortcut';
export type { BucketArray } from './bucket-array';
export {
  BucketEngine,
  type BucketOptions,
  type BucketSettings,
  configureBuckets,
} from './bucket-engine';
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
} from './buckets';
export { COOPERATIVE_TAGS, openCooperative } from './cooperative-fset';
export { type Bucket, type BucketContext, FROZEN, type FSet, MOVED, STALE } from './fset';
export { type HashRange, rangeOf } from './hash-range';
export { ROOT_WORDS } from './hnode';
export type { NodeFormat } from './node-format';
