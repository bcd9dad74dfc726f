/** The names of key and value types, and the TypeScript types that they stand for. */

export type Primitive = string | number | bigint | boolean | null | undefined;

/** Stores a type of the user's own. Two keys or values are equal when their bytes are. */
export interface Codec<T> {
  /** May return the same scratch array each time. */
  encode(value: T): Uint8Array;
  /** Gets a private copy, which it may keep. */
  decode(bytes: Uint8Array): T;
  /** The length of every encoding, if it is fixed. Up to 64 bytes are then stored inline. */
  readonly size?: number;
}

interface KeyTypes {
  int32: number;
  uint32: number;
  number: number;
  int64: bigint;
  uint64: bigint;
  string: string;
  bytes: Uint8Array;
  primitive: Primitive;
}

export type KeyTypeName = keyof KeyTypes;
export type ValueTypeName = KeyTypeName | 'json';
export type KeyType = KeyTypeName | Codec<unknown>;
export type ValueType = ValueTypeName | Codec<unknown>;

/** What a table of the given key or value type holds. */
export type TypeOf<T> = T extends KeyTypeName
  ? KeyTypes[T]
  : T extends Codec<infer Held>
    ? Held
    : unknown;

/** The options for a key or value type that can hold a `T`. */
export type TypeFor<T> =
  { [Name in KeyTypeName]: [T] extends [KeyTypes[Name]] ? Name : never }[KeyTypeName] | Codec<T>;

/** What `getMany` can put values in. */
export type NumericTypedArray =
  | Int8Array
  | Uint8Array
  | Uint8ClampedArray
  | Int16Array
  | Uint16Array
  | Int32Array
  | Uint32Array
  | Float32Array
  | Float64Array
  | BigInt64Array
  | BigUint64Array;
