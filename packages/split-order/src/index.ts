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
export { Arena, OutOfMemoryError, threadId } from '@threadhash/shared-mem';
export { SplitOrderMap, type SplitOrderOptions, SplitOrderSet } from './set-and-map';
