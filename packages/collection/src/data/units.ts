/**
 * Reads parts of a protected blob of text or bytes, and decodes nothing. A unit is a byte, or a code
 * unit of text, whichever form the text has.
 */
import { type Address, PAYLOAD, type Pointer } from '@threadhash/shared-mem';
import { formOf, lengthOf, UTF16 } from './blob';
import { DATA } from './text/pack';

export const unitsIn = (words: Int32Array, blob: Pointer): number =>
  lengthOf(words[blob + PAYLOAD]);

/** `label` is where the label lies, with the data after it. */
function unitAt(source: Int32Array, label: Address, index: number): number {
  // A shift counts modulo 32, which picks the place within the word.
  return formOf(source[label]) === UTF16
    ? (source[label + DATA + (index >> 1)] >>> (index << 4)) & 0xffff
    : (source[label + DATA + (index >> 2)] >>> (index << 3)) & 0xff;
}

/** From a blob to its first word of data. */
export const BLOB_DATA: number = PAYLOAD + DATA;

/** How many words from BLOB_DATA on hold four whole units each. */
export function fullWordsIn(words: Int32Array, blob: Pointer): number {
  const label = words[blob + PAYLOAD];
  return formOf(label) === UTF16 ? 0 : lengthOf(label) >> 2;
}

/** The low bytes of four units, the first lowest. */
export function wordOfUnits(words: Int32Array, blob: Pointer, start: number): number {
  let word = 0;
  for (let index = start + 3; index >= start; index--) {
    word = (word << 8) | (unitAt(words, blob + PAYLOAD, index) & 0xff);
  }
  return word;
}

/** Whether the blob starts with the staged text or bytes. */
export function startsWith(words: Int32Array, blob: Pointer, staged: Int32Array): boolean {
  const length = lengthOf(staged[0]);
  if (unitsIn(words, blob) < length) return false;
  for (let index = 0; index < length; index++) {
    if (unitAt(words, blob + PAYLOAD, index) !== unitAt(staged, 0, index)) return false;
  }
  return true;
}
