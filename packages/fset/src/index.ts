export type { MapHandle, SetHandle, SharedMap, SharedSet } from '@threadhash/collection';
export { ArrayNodes } from './buckets/array/array-nodes';
export { hitsIn, offsetInLong, SHORT_NODE } from './buckets/array/array-shortcut';
export {
  arrayBucket,
  arrayOptBucket,
  listBucket,
  packedBucket,
  simdBucket,
} from './buckets/buckets';
export { hasPlainArrays, lookupOf, shortcutOf, splitterOf, writerOf } from './buckets/fast-paths';
export {
  type BucketOptions,
  type BucketSettings,
  configureBuckets,
  resolveBucket,
} from './buckets/options';
export { type ComposedTables, type Composition, composeTables } from './compose/compose-tables';
export { LockFreeEngine } from './compose/lock-free-engine';
export { COOPERATIVE_TAGS, openCooperative } from './freezable/cooperative-fset';
export { copyOnWriteBucket, nodesOf } from './freezable/copy-on-write';
export { type Bucket, type BucketContext, FROZEN, type FSet, MOVED, STALE } from './freezable/fset';
export { currentRangeOf, type HashRange, rangeOf } from './freezable/hash-range';
export type { NodeFormat } from './freezable/node-format';
export type { BucketArray } from './table/bucket-array';
export { BucketEngine } from './table/bucket-engine';
export { ROOT_WORDS } from './table/hnode';
export {
  loadPolicy,
  type ResizePolicy,
  type SamplingOptions,
  samplingPolicy,
  type TableLoad,
} from './table/resize-policy';
