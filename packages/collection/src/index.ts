export {
  defineMap,
  defineSet,
  type MapConstructor,
  type MapOptions,
  type SetConstructor,
  type SetOptions,
} from './define';
export {
  type Algorithm,
  type Engine,
  type EngineContext,
  type EntrySink,
  type EntryVisitor,
  SCAN_END,
  type Shortcut,
  UNDECIDED,
} from './engine';
export { EntryBuffer } from './entry-buffer';
export type { EntryFormat } from './entry-format';
export type { MapHandle, SetHandle } from './handle';
export { type Attempts, HELPING_WORDS, Helping } from './helping';
export type { TableOptions } from './open';
export {
  type Action,
  ADD,
  DELETE,
  INSERT,
  KEEP,
  Operation,
  REMOVE,
  REPLACE,
  type Schema,
} from './operation';
export type { SetLike } from './set-algebra';
export { blocksOf, type TableStats } from './shared-collection';
export type { SharedMap } from './shared-map';
export type { SharedSet } from './shared-set';
export type { Codec, KeyType, Primitive, ValueType } from './types';
