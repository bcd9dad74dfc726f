/** Packs a string into the words after a blob's label, the first character lowest. */
import { nativeText } from './native';

/** The index of the first word of data, and of its first byte. */
export const DATA = 1;
export const DATA_BYTE = DATA * Int32Array.BYTES_PER_ELEMENT;

/** From this many characters on, a native write beats `charCodeAt`. */
export const NATIVE_WRITE_FROM = 32;

/** Four characters to a word. False if one does not fit in a byte. */
export function packLatin1(text: string, out: Int32Array): boolean {
  const { length } = text;
  let seen = 0;
  let index = 0;
  let at = DATA;
  for (; index + 4 <= length; index += 4) {
    const a = text.charCodeAt(index);
    const b = text.charCodeAt(index + 1);
    const c = text.charCodeAt(index + 2);
    const d = text.charCodeAt(index + 3);
    seen |= a | b | c | d;
    if (seen > 0xff) return false;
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

/** Two code units to a word. */
export function packUtf16(text: string, out: Int32Array): void {
  const { length } = text;
  let at = DATA;
  for (let index = 1; index < length; index += 2) {
    out[at++] = text.charCodeAt(index - 1) | (text.charCodeAt(index) << 16);
  }
  if (length & 1) out[at] = text.charCodeAt(length - 1);
}

/** As `packLatin1`. `bytes` is a view of `out`. */
export function packLongLatin1(text: string, out: Int32Array, bytes: Uint8Array): boolean {
  out[DATA + ((text.length - 1) >> 2)] = 0;
  return nativeText.writeLatin1(text, bytes, DATA_BYTE) || packLatin1(text, out);
}

/** As `packUtf16`. `bytes` is a view of `out`. */
export function packLongUtf16(text: string, out: Int32Array, bytes: Uint8Array): void {
  out[DATA + ((text.length - 1) >> 1)] = 0;
  if (!nativeText.writeUtf16(text, bytes, DATA_BYTE)) packUtf16(text, out);
}

/** Four bytes to a word, from `start` to `end`. Returns whether all are ASCII. */
export function packBytes(bytes: Uint8Array, start: number, end: number, out: Int32Array): boolean {
  let seen = 0;
  let index = start;
  let at = DATA;
  for (; index + 4 <= end; index += 4) {
    const word =
      bytes[index] | (bytes[index + 1] << 8) | (bytes[index + 2] << 16) | (bytes[index + 3] << 24);
    seen |= word;
    out[at++] = word;
  }
  if (index < end) {
    let word = 0;
    for (let shift = 0; index < end; shift += 8) word |= bytes[index++] << shift;
    seen |= word;
    out[at] = word;
  }
  return (seen & 0x80808080) === 0;
}
