/** Checks, measures and encodes keys and values. All of the user's codecs run here. */
import {
  asDouble,
  BYTES,
  CONSTANTS,
  type DataType,
  FIXED_BYTES,
  INT32,
  INT64,
  isBytes,
  NUMBER,
  pair,
  STRING,
  typeErrorFor,
  UINT32,
  UINT64,
  withoutNegativeZero,
} from '@threadhash/collection';
import {
  BIGINT,
  CONSTANT,
  CONTENT,
  DOUBLE,
  formIn,
  headOf,
  INTEGER,
  type Payload,
  payloadStartIn,
  type Readable,
  spellWord,
  spellWords,
} from './record';

const WORD_BYTES = 4;
const DOUBLE_BYTES = 8;
/** A table keeps a string without such a character in one byte a character, and others in two. */
const WIDE = /[\u0100-\uffff]/;

export const holdsBytes = ({ kind }: DataType): boolean => kind === BYTES || kind === FIXED_BYTES;

export function holds({ kind, size }: DataType, data: unknown): boolean {
  switch (kind) {
    case STRING:
      return typeof data === 'string';
    case INT32:
      return typeof data === 'number' && (data | 0) === data;
    case UINT32:
      return typeof data === 'number' && data >>> 0 === data;
    case NUMBER:
      return typeof data === 'number';
    case INT64:
      return typeof data === 'bigint' && BigInt.asIntN(64, data) === data;
    case UINT64:
      return typeof data === 'bigint' && BigInt.asUintN(64, data) === data;
    case BYTES:
    case FIXED_BYTES:
      return isBytes(data) && (size === 0 || data.length === size);
    default:
      return Object(data) !== data && typeof data !== 'symbol';
  }
}

/** The form in which a table holds a key or value: a primitive, or bytes. */
export function lower(type: DataType, data: unknown): unknown {
  return type.lower === undefined ? data : type.lower(data);
}

export function raise(type: DataType, lowered: unknown): unknown {
  return type.raise === undefined ? lowered : type.raise(lowered);
}

/** As `lower`, for a write. */
export function lowerChecked(role: 'A key' | 'A value', type: DataType, data: unknown): unknown {
  const lowered = lower(type, data);
  if (!holds(type, lowered)) throw typeErrorFor(role, type, lowered);
  // Neither type has a negative zero.
  return type.kind === INT32 || type.kind === UINT32 ? withoutNegativeZero(lowered) : lowered;
}

/** What a lowered key or value counts towards `maxSize`. */
export function sizeOf({ kind }: DataType, data: unknown): number {
  if (typeof data === 'string') return WIDE.test(data) ? 2 * data.length : data.length;
  if (typeof data === 'object' && data !== null) return (data as Uint8Array).length;
  if (kind === INT32 || kind === UINT32) return WORD_BYTES;
  if (typeof data !== 'bigint') return DOUBLE_BYTES;
  return Math.max(Math.ceil((data < 0 ? -data : data).toString(16).length / 2), DOUBLE_BYTES);
}

export function payloadOf(value: unknown): Payload {
  if (typeof value === 'number') {
    if (Object.is(value | 0, value)) return { form: INTEGER, data: spellWord(value) };
    asDouble[0] = value;
    return { form: DOUBLE, data: spellWords(pair[0], pair[1]) };
  }
  if (typeof value === 'bigint') return { form: BIGINT, data: value.toString() };
  if (typeof value === 'string' || isBytes(value)) return { form: CONTENT, data: value };
  return { form: CONSTANT + CONSTANTS.indexOf(value), data: '' };
}

function decode(record: Readable, form: number, start: number): unknown {
  if (form === INTEGER) return record.wordAt(start);
  if (form === BIGINT) return BigInt(record.slice(start) as string);
  if (form !== DOUBLE) return CONSTANTS[form - CONSTANT];
  pair[0] = record.wordAt(start);
  pair[1] = record.wordAt(start + WORD_BYTES);
  return asDouble[0];
}

export function valueIn(type: DataType, record: Readable): unknown {
  const head = headOf(record);
  const form = formIn(head);
  const start = payloadStartIn(head);
  // Bytes are copied, so that the buffer of the result holds nothing else.
  const lowered = form === CONTENT ? record.slice(start) : decode(record, form, start);
  return raise(type, lowered);
}
