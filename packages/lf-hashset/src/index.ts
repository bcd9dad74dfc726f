export type {
  Codec,
  MapHandle,
  MapOptions,
  Primitive,
  SetHandle,
  SetOptions,
  Slices,
  TableStats,
} from '@threadhash/collection';
export { slices } from '@threadhash/collection';
export {
  arrayBucket,
  arrayOptBucket,
  type Bucket,
  listBucket,
  packedBucket,
  simdBucket,
} from '@threadhash/fset';
export { Arena, OutOfMemoryError, threadId } from '@threadhash/shared-mem';
export { LockFreeMap, type LockFreeOptions, LockFreeSet } from './set-and-map';
