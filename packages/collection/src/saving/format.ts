/**
 * The layout of a saved table, which docs/internals/save-format.md describes in full. Numbers are little-endian.
 *
 *   file:   | MAGIC (8 bytes) | version | 0 | header frame | block frame … | end frame |
 *   frame:  | BODY_BYTES | COUNT | KEY_FORM | VALUE_FORM | check | body | check |
 *
 * A check is the CRC-32 of all that precedes it, earlier checks apart. The first lets a reader tell
 * a damaged length from data that ends early.
 */
import { BYTES, FIXED_BYTES, INT32, INT64, NUMBER, STRING, UINT32, UINT64 } from '../data/kinds';

/** As in PNG, the first byte and the line end show up a transfer as text. */
export const MAGIC = [0x89, 0x54, 0x48, 0x41, 0x53, 0x48, 0x0d, 0x0a];
export const VERSION = 1;
export const VERSION_WORD = 2;
export const PRELUDE_BYTES = 16;

export const BODY_BYTES = 0;
export const COUNT = 1;
export const KEY_FORM = 2;
export const VALUE_FORM = 3;
export const HEAD_BYTES = 16;
export const CHECK_BYTES = 4;

/** Bodies and columns are padded with zeros to this, so that typed arrays can view them. */
export const ALIGNMENT = 8;
export const padded = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

/** The forms of a column. All keys of a block have one form, as have all its values. */
export const NO_COLUMN = 0;
export const INT32S = 1;
const UINT32S = 2;
export const DOUBLES = 3;
const INT64S = 4;
const UINT64S = 5;
/** A byte each: a place in CONSTANT_VALUES. */
export const CONSTANTS = 6;
// From here on a column is | count + 1 offsets | bytes |, as in Apache Arrow.
export const UTF8 = 7;
/** For strings that UTF-8 cannot hold. */
export const UTF16 = 8;
export const OCTETS = 9;
/** Hexadecimal digits, after any minus sign. */
export const BIGINTS = 10;
export const FORM_COUNT = 11;

export const CONSTANT_VALUES: readonly unknown[] = [undefined, null, false, true];

export interface FixedArrayClass {
  readonly BYTES_PER_ELEMENT: number;
  new (buffer: ArrayBufferLike, at: number, length: number): ArrayLike<unknown>;
}

/** Undefined for a form whose items vary in length. */
export function arrayClassOf(form: number): FixedArrayClass | undefined {
  const classes = [
    Int32Array,
    Uint32Array,
    Float64Array,
    BigInt64Array,
    BigUint64Array,
    Uint8Array,
  ];
  return classes[form - INT32S];
}

/** The forms that the data of a type may take, given its kind. */
export function formsOf(kind: number | undefined): readonly number[] {
  switch (kind) {
    case undefined:
      return [NO_COLUMN];
    case INT32:
      return [INT32S];
    case UINT32:
      return [UINT32S];
    case NUMBER:
      return [DOUBLES];
    case INT64:
      return [INT64S];
    case UINT64:
      return [UINT64S];
    case STRING:
      return [UTF8, UTF16];
    case BYTES:
    case FIXED_BYTES:
      return [OCTETS];
    default:
      return [INT32S, DOUBLES, CONSTANTS, UTF8, UTF16, BIGINTS];
  }
}

/** What a frame says of itself. */
export interface Head {
  /** The entries of a block, the table's size in the header, and 0 in the end frame. */
  readonly count: number;
  readonly keyForm: number;
  readonly valueForm: number;
}
