/** Reads the bodies of frames. A checksum can be forged, so no length or offset is trusted. */
import type { DataType } from '../data/data-type';
import { bytesAt, Slices } from '../data/slices';
import { unpackUtf16 } from '../data/text/unpack';
import { damaged, notUtf8 } from './errors';
import {
  arrayClassOf,
  BIGINTS,
  CONSTANT_VALUES,
  CONSTANTS,
  formsOf,
  type Head,
  NO_COLUMN,
  OCTETS,
  padded,
  UTF8,
  UTF16,
} from './format';

/** A view of the frame's body. */
export interface Column {
  readonly form: number;
  readonly data: Slices | ArrayLike<unknown>;
  /** Where the next column starts. */
  readonly end: number;
}

const overrun = (): Error => damaged('the columns of a block do not fit its length');

let decoder: TextDecoder | undefined;

function decode(bytes: Uint8Array): string {
  decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  try {
    return decoder.decode(bytes);
  } catch {
    throw notUtf8();
  }
}

/** The names of the key and value types. A set has no value type. */
export function readHeader(body: Uint8Array): { key: string; value: string | undefined } {
  const match = /^\{"key":"([^"]{1,32})"(?:,"value":"([^"]{1,32})")?\}\0*$/.exec(decode(body));
  if (match === null) throw damaged('its header names no types');
  return { key: match[1], value: match[2] };
}

function readSlices(body: Uint8Array, start: number, count: number, size: number): Slices {
  const first = start + (count + 1) * Uint32Array.BYTES_PER_ELEMENT;
  if (first > body.length) throw overrun();
  const offsets = new Uint32Array(body.buffer, start, count + 1);
  if (offsets[0] !== 0 || first + offsets[count] > body.length) throw overrun();
  for (let index = 0; index < count; index++) {
    const length = offsets[index + 1] - offsets[index];
    if (length < 0 || (size > 0 && length !== size)) throw damaged('an item has a wrong length');
  }
  return new Slices(body.subarray(first, first + offsets[count]), offsets);
}

function readColumn(
  body: Uint8Array,
  start: number,
  count: number,
  form: number,
  type: DataType | undefined,
): Column {
  if (!formsOf(type?.kind).includes(form)) throw damaged('a block does not fit the saved types');
  if (type === undefined || form === NO_COLUMN) return { form, data: [], end: start };
  const Class = arrayClassOf(form);
  if (Class === undefined) {
    const data = readSlices(body, start, count, type.size);
    return { form, data, end: padded(data.bytes.byteOffset + data.bytes.length) };
  }
  const end = padded(start + count * Class.BYTES_PER_ELEMENT);
  if (end > body.length) throw overrun();
  return { form, data: new Class(body.buffer, start, count), end };
}

export function readBlock(
  { count, keyForm, valueForm }: Head,
  body: Uint8Array,
  keyType: DataType,
  valueType: DataType | undefined,
): [keys: Column, values: Column] {
  const keys = readColumn(body, 0, count, keyForm, keyType);
  const values = readColumn(body, keys.end, count, valueForm, valueType);
  if (values.end !== body.length) throw overrun();
  return [keys, values];
}

function eachSlice<T>(items: Slices, read: (bytes: Uint8Array) => T): T[] {
  return Array.from({ length: items.length }, (_, index) => read(bytesAt(items, index)));
}

const isContinuation = (byte: number): boolean => (byte & 0xc0) === 0x80;

/** The length of the string that valid UTF-8 spells. */
function unitsIn(bytes: Uint8Array, start: number, end: number): number {
  if (isContinuation(bytes[start])) throw notUtf8();
  let units = 0;
  for (let at = start; at < end; at++) {
    // A sequence of four bytes is a surrogate pair.
    if (!isContinuation(bytes[at])) units += bytes[at] >= 0xf0 ? 2 : 1;
  }
  return units;
}

/** Decodes the column at once, since a call of the decoder costs more than a short string does. */
function textsOf({ bytes, starts, ends, length }: Slices): string[] {
  const joined = decode(bytes);
  const isAscii = joined.length === bytes.length;
  const texts = new Array<string>(length);
  for (let index = 0, start = 0; index < length; index++) {
    const end = isAscii ? ends[index] : start + unitsIn(bytes, starts[index], ends[index]);
    texts[index] = joined.slice(start, end);
    start = end;
  }
  return texts;
}

function fromUtf16(bytes: Uint8Array): string {
  if (bytes.length % 2 !== 0) throw damaged('it holds text that is not UTF-16');
  const words = new Int32Array(Math.ceil(bytes.length / Int32Array.BYTES_PER_ELEMENT));
  const aligned = new Uint8Array(words.buffer);
  aligned.set(bytes);
  return unpackUtf16(words, aligned, 0, bytes.length / 2);
}

function toBigInt(digits: string): bigint {
  if (!/^-?[0-9a-f]+$/.test(digits)) throw damaged('a bigint is not hexadecimal');
  return digits[0] === '-' ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
}

function toConstant(place: number): unknown {
  if (place >= CONSTANT_VALUES.length) throw damaged('it holds an unknown constant');
  return CONSTANT_VALUES[place];
}

/** One item of a column of the form UTF8 or OCTETS. */
export function itemAt(form: number, items: Slices, index: number): unknown {
  return form === UTF8 ? decode(bytesAt(items, index)) : bytesAt(items, index);
}

/** A column's lowered keys or values. Arrays and bytes are views of the frame. */
export function itemsOf({ form, data }: Column): ArrayLike<unknown> {
  switch (form) {
    case UTF8:
      return textsOf(data as Slices);
    case UTF16:
      return eachSlice(data as Slices, fromUtf16);
    case OCTETS:
      return eachSlice(data as Slices, (bytes) => bytes);
    case BIGINTS:
      return textsOf(data as Slices).map(toBigInt);
    case CONSTANTS:
      return Array.from(data as Uint8Array, toConstant);
    default:
      return data as ArrayLike<unknown>;
  }
}
