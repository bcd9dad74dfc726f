/** The arguments of the bulk methods: what they may be, and how they are read and checked. */
import { describe } from '@threadhash/shared-mem';
import { isBytes } from '../data/blob';
import type { DataType } from '../data/data-type';
import { BYTES, PRIMITIVE, STRING } from '../data/kinds';
import { asSlices, type Slices } from '../data/slices';
import type { NumericTypedArray } from '../data/types';

export type Many<T> = ArrayLike<T> | Iterable<T>;

/** An array, a typed array, any other iterable, or `slices` of one buffer. */
export type ManyKeys<K> = Many<K> | Slices;

/** Keys whose number is known, and which can be read ahead without running the user's code. */
export type KeyList = ArrayLike<unknown> | Slices;

function isTypedArray(items: unknown): items is NumericTypedArray {
  return ArrayBuffer.isView(items) && 'length' in items;
}

export function isList(items: unknown): items is ArrayLike<unknown> {
  return Array.isArray(items) || isTypedArray(items);
}

/** Undefined for keys that have to be read one by one. */
export function keyListOf({ kind, name, lower }: DataType, keys: unknown): KeyList | undefined {
  if (isList(keys)) return keys;
  const slices = typeof keys === 'object' && keys !== null ? asSlices(keys) : undefined;
  if (slices === undefined) return undefined;
  if (lower === undefined && (kind === STRING || kind === PRIMITIVE || kind === BYTES)) {
    return slices;
  }
  throw new TypeError(
    `slices need keys of type 'string', 'primitive' or 'bytes', but this table's are '${name}'.`,
  );
}

export function iterableOf(name: string, items: unknown): Iterable<unknown> {
  if (typeof items === 'object' && items !== null) {
    // Before `length`, which an Apache Arrow vector has although it cannot be indexed.
    if (Symbol.iterator in items) return items as Iterable<unknown>;
    if (typeof (items as ArrayLike<unknown>).length === 'number') {
      return Array.prototype.values.call(items);
    }
  }
  throw new TypeError(`${name} must be an array or other iterable, but got ${describe(items)}.`);
}

export function lengthError(keys: number | string, name: string, items: number | string): Error {
  return new RangeError(`There are ${keys} keys, but ${items} ${name}.`);
}

export function checkEntry(entry: unknown): asserts entry is readonly [unknown, unknown] {
  if (Object(entry) !== entry) {
    throw new TypeError(`An entry must be a [key, value] pair, but got ${describe(entry)}.`);
  }
}

export function checkFlags(out: unknown): void {
  if (out !== undefined && !isBytes(out)) {
    throw new TypeError(`out must be a Uint8Array, but got ${describe(out)}.`);
  }
}

/** For each value type, the typed arrays that hold all of its values exactly. */
const EXACT_ARRAYS: Record<string, readonly string[] | undefined> = {
  int32: ['Int32Array', 'Float64Array'],
  uint32: ['Uint32Array', 'Float64Array'],
  number: ['Float64Array'],
  int64: ['BigInt64Array'],
  uint64: ['BigUint64Array'],
};

/** Checks the `out` of `getMany`. False if some value of the type might not fit in it. */
export function holdsEveryValue(out: unknown, { name }: DataType): boolean {
  if (!isTypedArray(out)) {
    throw new TypeError(`out must be a typed array, but got ${describe(out)}.`);
  }
  if (name === 'string' || name === 'bytes') {
    throw new TypeError(`out can hold only numbers, but this map's values are of type '${name}'.`);
  }
  return EXACT_ARRAYS[name]?.includes(out[Symbol.toStringTag]) === true;
}

/** Stores a value in a typed array, unless the array would round or wrap it. */
export function storeExactly(out: NumericTypedArray, index: number, value: unknown): void {
  const places = out as unknown as unknown[];
  const before = places[index];
  const isRightSort = typeof value === typeof before;
  if (isRightSort) {
    places[index] = value;
    if (places[index] === value || Object.is(places[index], value)) return;
    places[index] = before;
  }
  throw new (isRightSort ? RangeError : TypeError)(
    `out, of type ${out[Symbol.toStringTag]}, cannot hold ${describe(value)}, ` +
      `the value of key ${index}.`,
  );
}
