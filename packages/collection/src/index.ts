export { isBytes } from './data/blob';
export { type DataType, resolveType, typeErrorFor } from './data/data-type';
export type { Datum } from './data/datum';
export {
  BYTES,
  FIXED_BYTES,
  INT32,
  INT64,
  NUMBER,
  PRIMITIVE,
  STRING,
  UINT32,
  UINT64,
} from './data/kinds';
export { Slices, slices } from './data/slices';
export { readLatin1 } from './data/text/unpack';
export type {
  Codec,
  KeyType,
  NumericTypedArray,
  Primitive,
  TypeFor,
  TypeOf,
  ValueType,
} from './data/types';
export {
  type Algorithm,
  type Batch,
  DECLINED,
  type DirectCalls,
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
export type { KeyStore } from './engine/key-store';
export {
  type Action,
  ADD,
  DELETE,
  INCREMENT,
  INSERT,
  KEEP,
  LOOKUP,
  Operation,
  PUT,
  REMOVE,
  REPLACE,
  type Schema,
} from './engine/operation';
export type {
  InstanceTypes,
  MapConstructor,
  MapOptions,
  SetConstructor,
  SetOptions,
} from './front/constructors';
export { defineMap, defineSet } from './front/define';
export type { MapHandle, SetHandle } from './front/handle';
export type { TableOptions } from './front/open';
export type { SetLike } from './front/set-algebra';
export { blocksOf, type TableStats } from './front/shared-collection';
export type { SharedMap } from './front/shared-map';
export type { SharedSet } from './front/shared-set';
export { type Attempts, HELPING_WORDS, Helping } from './helping/helping';
