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
export { Arena, LockTimeoutError, OutOfMemoryError, threadId } from '@threadhash/shared-mem';
export type { Locking, ResizePolicy, StripedOptions } from './options';
export { StripedMap, StripedSet } from './set-and-map';
