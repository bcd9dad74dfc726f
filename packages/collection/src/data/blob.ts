/**
 * A blob is an immutable block for data of any length.
 *
 *   | header | length << 3, form | data, padded with zeros … |
 *
 * Equal data has equal words, so blobs are hashed and compared without being decoded. Text is
 * Latin-1 if all of it fits, and otherwise UTF-16, which unlike UTF-8 keeps lone surrogates.
 */
import type { Address } from '@threadhash/shared-mem';

export const LATIN1 = 0;
export const UTF16 = 1;
export const OCTETS = 2;
export const DOUBLE = 3;
/** Hexadecimal digits in Latin-1, after any minus sign. */
export const BIGINT = 4;

const FORM_BITS = 3;
const FORM_MASK = 7;
export const MAX_BLOB_LENGTH = 2 ** 29 - 1;

export const labelFor = (form: number, length: number): number => (length << FORM_BITS) | form;
export const formOf = (label: number): number => label & FORM_MASK;
export const lengthOf = (label: number): number => label >>> FORM_BITS;

/** Few enough to pass as arguments. */
const DECODE_CHUNK = 4096;

export function isBytes(value: unknown): value is Uint8Array {
  // The tag, unlike instanceof, also knows arrays of another realm.
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

/** Packs four characters to a word from `out[1]`. False if one does not fit in a byte. */
export function packLatin1(text: string, out: Int32Array): boolean {
  const { length } = text;
  let seen = 0;
  let index = 0;
  let at = 1;
  for (; index + 4 <= length; index += 4) {
    const a = text.charCodeAt(index);
    const b = text.charCodeAt(index + 1);
    const c = text.charCodeAt(index + 2);
    const d = text.charCodeAt(index + 3);
    seen |= a | b | c | d;
    out[at++] = a | (b << 8) | (c << 16) | (d << 24);
  }
  if (index < length) {
    let word = 0;
    for (let shift = 0; index < length; shift += 8) {
      const code = text.charCodeAt(index++);
      seen |= code;
      word |= code << shift;
    }
    out[at] = word;
  }
  return seen <= 0xff;
}

export function packUtf16(text: string, out: Int32Array): void {
  const { length } = text;
  let at = 1;
  for (let index = 1; index < length; index += 2) {
    out[at++] = text.charCodeAt(index - 1) | (text.charCodeAt(index) << 16);
  }
  if (length & 1) out[at] = text.charCodeAt(length - 1);
}

export function unpackText(
  words: Int32Array,
  data: Address,
  length: number,
  wide: boolean,
): string {
  const perWordShift = wide ? 1 : 2;
  const bitsShift = wide ? 4 : 3;
  const mask = wide ? 0xffff : 0xff;
  let text = '';
  for (let start = 0; start < length; start += DECODE_CHUNK) {
    const codes = new Array<number>(Math.min(length - start, DECODE_CHUNK));
    for (let index = 0; index < codes.length; index++) {
      // A shift counts modulo 32, which picks the place within the word.
      codes[index] =
        (words[data + ((start + index) >> perWordShift)] >>> (index << bitsShift)) & mask;
    }
    text += String.fromCharCode.apply(null, codes);
  }
  return text;
}

/** A private copy of the bytes that start at word `data`. */
export function unpackBytes(words: Int32Array, data: Address, length: number): Uint8Array {
  return new Uint8Array(words.buffer, data * Int32Array.BYTES_PER_ELEMENT, length).slice();
}
