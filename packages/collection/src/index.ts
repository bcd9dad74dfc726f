export type { Codec, KeyType, Primitive, ValueType } from './data/types';
export {
  type Algorithm,
  type Engine,
  type EngineContext,
  type EntrySink,
  type EntryVisitor,
  SCAN_END,
  type Shortcut,
  UNDECIDED,
} from './engine/engine';
export { EntryBuffer } from './engine/entry-buffer';
export type { EntryFormat } from './engine/entry-format';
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
} from './engine/operation';
export {
  defineMap,
  defineSet,
  type MapConstructor,
  type MapOptions,
  type SetConstructor,
  type SetOptions,
} from './front/define';
export type { MapHandle, SetHandle } from './front/handle';
export type { TableOptions } from './front/open';
export type { SetLike } from './front/set-algebra';
export { blocksOf, type TableStats } from './front/shared-collection';
export type { SharedMap } from './front/shared-map';
export type { SharedSet } from './front/shared-set';
export { type Attempts, HELPING_WORDS, Helping } from './helping/helping';
