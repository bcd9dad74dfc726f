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
export { OutOfMemoryError, threadId } from '@threadhash/shared-mem';
export { Arena } from './arena';
export { FlatMap, type FlatOptions, FlatSet } from './set-and-map';
export { HashView } from './views/hash-view';
export { ValueView } from './views/value-view';
