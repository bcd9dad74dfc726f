/**
 * A blob is an immutable block for data of any length.
 *
 *   | header | length << 3, form | data, padded with zeros … |
 *
 * Equal data has equal words, so blobs are hashed and compared without being decoded. Text is
 * Latin-1 if all of it fits, and otherwise UTF-16, which unlike UTF-8 keeps lone surrogates.
 */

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
export const wordsFor = (bytes: number): number => (bytes + 3) >>> 2;

export function isBytes(value: unknown): value is Uint8Array {
  // The tag, unlike instanceof, also knows arrays of another realm.
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}
