/** Turns a `key` or `value` option into a stored form, and the user's code to reach that form. */
import { checkInteger, describe } from '@threadhash/shared-mem';
import { isBytes, MAX_BLOB_LENGTH } from './blob';
import { toJson } from './json';
import {
  BYTES,
  FIXED_BYTES,
  INT32,
  INT64,
  NUMBER,
  PRIMITIVE,
  STRING,
  UINT32,
  UINT64,
} from './kinds';
import type { Codec } from './types';

export interface DataType {
  /** As a handle records it. */
  readonly name: string;
  readonly kind: number;
  /** The length in bytes that a codec promises, or 0. */
  readonly size: number;
  /** Says what the type holds, for an error. */
  readonly holds: string;
  /** May run user code, as may `raise`. */
  readonly lower: ((value: unknown) => unknown) | undefined;
  readonly raise: ((stored: unknown) => unknown) | undefined;
}

const LARGEST_INLINE_BYTES = 64;

function define(name: string, kind: number, holds: string, rest?: Partial<DataType>): DataType {
  return { name, kind, size: 0, holds, lower: undefined, raise: undefined, ...rest };
}

const KEY_TYPES = [
  define('int32', INT32, 'an integer from -2^31 to 2^31 - 1'),
  define('uint32', UINT32, 'an integer from 0 to 2^32 - 1'),
  define('number', NUMBER, 'a number'),
  define('int64', INT64, 'a bigint from -2^63 to 2^63 - 1'),
  define('uint64', UINT64, 'a bigint from 0 to 2^64 - 1'),
  define('string', STRING, 'a string shorter than 2^29'),
  define('bytes', BYTES, 'a Uint8Array shorter than 2^29'),
  define('primitive', PRIMITIVE, 'a string, number, bigint, boolean, null or undefined'),
];

const VALUE_TYPES = [
  ...KEY_TYPES,
  define('json', STRING, 'JSON shorter than 2^29', {
    lower: toJson,
    raise: (text) => JSON.parse(text as string),
  }),
];

function fromCodec(codec: Codec<unknown>): DataType {
  const size =
    codec.size === undefined ? 0 : checkInteger("A codec's size", codec.size, 1, MAX_BLOB_LENGTH);
  const kind = size > 0 && size <= LARGEST_INLINE_BYTES ? FIXED_BYTES : BYTES;
  const holds = `encoded in ${size > 0 ? size : 'fewer than 2^29'} bytes`;
  return define(size > 0 ? `codec(${size})` : 'codec', kind, holds, {
    size,
    lower(value) {
      const bytes: unknown = codec.encode(value);
      // Copied, as the codec may run again before these bytes are stored.
      if (isBytes(bytes)) return new Uint8Array(bytes);
      throw new TypeError(`A codec's encode must return a Uint8Array, but got ${describe(bytes)}.`);
    },
    raise: (bytes) => codec.decode(bytes as Uint8Array),
  });
}

export function resolveType(role: 'key' | 'value', option: unknown = 'primitive'): DataType {
  const types = role === 'key' ? KEY_TYPES : VALUE_TYPES;
  const builtIn = types.find((type) => type.name === option);
  if (builtIn !== undefined) return builtIn;
  const codec = option as Codec<unknown> | null;
  if (typeof codec?.encode === 'function' && typeof codec.decode === 'function') {
    return fromCodec(codec);
  }
  throw new TypeError(
    `The ${role} type must be one of ${types.map((type) => `'${type.name}'`).join(', ')}, or a ` +
      `codec with encode and decode, but got ${describe(option)}.`,
  );
}

/** What to use for an object, which the default type refuses. */
function adviceFor(role: string, object: object): string {
  const isKey = role === 'A key';
  if (isBytes(object))
    return `For bytes, make the table with { ${isKey ? 'key' : 'value'}: 'bytes' }.`;
  if (typeof (object as PromiseLike<unknown>).then === 'function') {
    return "It is a promise, so await it and store its result: a table's callbacks cannot be async.";
  }
  return isKey
    ? 'Threads cannot share an object. Use a string or number that identifies it, or make the table ' +
        'with { key: codec }, where the codec has encode and decode.'
    : "To store copies of objects, make the map with { value: 'json' }, or with " +
        '{ value: structured } from @threadhash/codecs.';
}

/** The error for writing `stored`, the lowered form of a key or value, which `type` cannot hold. */
export function typeErrorFor(role: string, type: DataType, stored: unknown): Error {
  const { kind } = type;
  const isRightSort =
    (typeof stored === 'number' && (kind === INT32 || kind === UINT32)) ||
    (typeof stored === 'bigint' && (kind === INT64 || kind === UINT64)) ||
    (isBytes(stored) && (kind === BYTES || kind === FIXED_BYTES));
  const given = isBytes(stored) ? `a Uint8Array of ${stored.length} bytes` : describe(stored);
  const isObject = typeof stored === 'object' && stored !== null;
  const advice = kind === PRIMITIVE && isObject ? ` ${adviceFor(role, stored)}` : '';
  return new (isRightSort ? RangeError : TypeError)(
    `${role} of type '${type.name}' must be ${type.holds}, but got ${given}.${advice}`,
  );
}
