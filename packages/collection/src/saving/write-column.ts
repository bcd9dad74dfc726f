/** Lays out lowered keys or values as a column. */
import {
  arrayClassOf,
  BIGINTS,
  CONSTANT_VALUES,
  CONSTANTS,
  DOUBLES,
  INT32S,
  NO_COLUMN,
  OCTETS,
  UTF8,
  UTF16,
} from './format';

/** Longer text could have more bytes of UTF-8 than a runtime agrees to decode. */
const LONGEST_UTF8_TEXT = 2 ** 26;

/** The form for an item of a type that has several. */
export function formOf(item: unknown): number {
  switch (typeof item) {
    case 'string':
      return item.length <= LONGEST_UTF8_TEXT && item.isWellFormed() ? UTF8 : UTF16;
    case 'number':
      return Object.is(item | 0, item) ? INT32S : DOUBLES;
    case 'bigint':
      return BIGINTS;
    default:
      return CONSTANTS;
  }
}

function offsetsOf<T>(items: T[], bytesOf: (item: T) => number): Uint32Array {
  const offsets = new Uint32Array(items.length + 1);
  for (let index = 0; index < items.length; index++) {
    offsets[index + 1] = offsets[index] + bytesOf(items[index]);
  }
  return offsets;
}

function utf8Length(text: string): number {
  let bytes = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    // Each half of a surrogate pair stands for two of its four bytes.
    if (unit >= 0x80) bytes += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return bytes;
}

function utf8Column(texts: string[]): ArrayBufferView[] {
  const joined = texts.join('');
  const bytes = new TextEncoder().encode(joined);
  const isAscii = bytes.length === joined.length;
  return [offsetsOf(texts, isAscii ? (text) => text.length : utf8Length), bytes];
}

function utf16Column(texts: string[]): ArrayBufferView[] {
  const joined = texts.join('');
  const units = new Uint16Array(joined.length);
  for (let index = 0; index < units.length; index++) units[index] = joined.charCodeAt(index);
  return [offsetsOf(texts, (text) => 2 * text.length), units];
}

function fixedColumn(form: number, items: unknown[]): ArrayBufferView[] {
  const Class = arrayClassOf(form) as unknown as new (items: unknown[]) => ArrayBufferView;
  return [new Class(items)];
}

/** The pieces of a column, in order and without the padding. */
export function writeColumn(form: number, items: unknown[]): ArrayBufferView[] {
  switch (form) {
    case NO_COLUMN:
      return [];
    case UTF8:
      return utf8Column(items as string[]);
    case UTF16:
      return utf16Column(items as string[]);
    case BIGINTS:
      return utf8Column((items as bigint[]).map((item) => item.toString(16)));
    case OCTETS:
      return [offsetsOf(items as Uint8Array[], (item) => item.length), ...(items as Uint8Array[])];
    case CONSTANTS:
      return [Uint8Array.from(items, (item) => CONSTANT_VALUES.indexOf(item))];
    default:
      return fixedColumn(form, items);
  }
}
