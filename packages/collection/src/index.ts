// For users, mostly through each table's own package.

export { Slices, slices } from './data/slices';
export type { Codec, KeyType, NumericTypedArray, Primitive, ValueType } from './data/types';
export type { MapOptions, SetOptions } from './front/constructors';
export type { MapHandle, SetHandle } from './front/handle';
export type { TableOptions } from './front/open';
export type { SetLike } from './front/set-algebra';
export type { TableStats } from './front/shared-collection';
export type { SharedMap } from './front/shared-map';
export type { SharedSet } from './front/shared-set';

// For the author of a bucket or an engine.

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
export type { InstanceTypes, MapConstructor, SetConstructor } from './front/constructors';
export { defineMap, defineSet } from './front/define';

// Only for sibling packages and the test kit. They keep working, but the manual leaves them out.

export { isBytes } from './data/blob';
export { ByteView } from './data/byte-view';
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
export { asDouble, pair } from './data/pair';
export { CONSTANTS } from './data/reference';
export { unpackLatin1 } from './data/text/unpack';
export type { TypeFor, TypeOf } from './data/types';
export { BLOB_DATA, fullWordsIn, unitsIn, wordOfUnits } from './data/units';
export { type Batch, DECLINED, type DirectCalls } from './engine/engine';
export type { KeyStore } from './engine/key-store';
export { INCREMENT, LOOKUP, PUT, withoutNegativeZero } from './engine/operation';
export { exposeEntries } from './front/equality';
export { type Inspect, type InspectOptions, render } from './front/inspect';
export type { Listing } from './front/listing';
export { blocksOf, coreOf } from './front/shared-collection';
export type { TableCore } from './front/table-core';
export { type Attempts, HELPING_WORDS, Helping } from './helping/helping';
