/**
 * A value is taken apart into a list, of which MessagePack keeps every part unchanged:
 *
 *   list:    [ field, record 1, record 2, … ]     the field is the value itself
 *   record:  [ tag, … ]                           one object, or a primitive that needs help
 *   field:   a primitive, or [ n ] for record n
 *
 * Records name each other by number, so cycles and depth need no recursion. Saved tables hold these
 * lists: a tag, and a place in VIEWS or ERRORS, keeps its meaning for good.
 */
export type Field = string | number | boolean | null | undefined | [record: number];
export type Parts = [tag: number, ...parts: (Field | Uint8Array)[]];

/** Followed by the name and the value of each property. */
export const OBJECT = 0;
/** The same, for an object without a prototype. */
export const BARE_OBJECT = 1;
/** Followed by the elements. */
export const ARRAY = 2;
/** An array with holes or named properties: its length, then names and values. */
export const IRREGULAR_ARRAY = 3;
export const MAP = 4;
export const SET = 5;
export const DATE = 6;
/** Source and flags. */
export const REGEXP = 7;
/** A place in ERRORS, the number of properties that are not enumerable, then names and values. */
export const ERROR = 8;
/** A place in VIEWS, and the bytes. */
export const VIEW = 9;
export const ARRAY_BUFFER = 10;
export const NODE_BUFFER = 11;
/** An object such as `new Number(1)`. */
export const BOXED = 12;
/** Hexadecimal digits, after any minus sign. */
export const BIGINT = 13;
export const NEGATIVE_ZERO = 14;
/** A string that UTF-8 would change, as JSON. */
export const ESCAPED_TEXT = 15;

export const VIEWS: readonly string[] = [
  'Uint8Array',
  'Int8Array',
  'Uint8ClampedArray',
  'Int16Array',
  'Uint16Array',
  'Int32Array',
  'Uint32Array',
  'Float32Array',
  'Float64Array',
  'BigInt64Array',
  'BigUint64Array',
  'DataView',
  'Float16Array',
];

export const ERRORS: readonly string[] = [
  'Error',
  'EvalError',
  'RangeError',
  'ReferenceError',
  'SyntaxError',
  'TypeError',
  'URIError',
];
