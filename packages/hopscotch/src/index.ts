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
export { Arena, LockTimeoutError, OutOfMemoryError, threadId } from '@threadhash/shared-mem';
export { SequentialHopscotchSet } from './sequential/set';
export { HopscotchMap, HopscotchSet } from './set-and-map';
export type { HopscotchOptions, LoadOptions } from './settings';
