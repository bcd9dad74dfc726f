/** Compares staged data with stored data. Equal data has equal words, so nothing is decoded. */
import { type Address, PAYLOAD, type Pointer } from '@threadhash/shared-mem';

/** Whether the staged words from `start` to `end` are those that lie as far on from `base`. */
export function matchesWords(
  source: Int32Array,
  base: Address,
  staged: Int32Array,
  start: number,
  end: number,
): boolean {
  for (let index = start; index < end; index++) {
    if (source[base + index] !== staged[index]) return false;
  }
  return true;
}

/** The first word holds the length, so a shorter blob is never read past its end. */
export function matchesBlob(
  words: Int32Array,
  blob: Pointer,
  staged: Int32Array,
  length: number,
): boolean {
  return matchesWords(words, blob + PAYLOAD, staged, 0, length);
}
