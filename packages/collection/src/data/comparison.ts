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
  const base = blob + PAYLOAD;
  if (words[base] !== staged[0]) return false;
  // Out of turn, so that a miss on the blob's last cache line overlaps that on its first.
  if (words[base + length - 1] !== staged[length - 1]) return false;
  let index = 1;
  // Four words to a turn, as V8 checks both arrays afresh in each.
  for (; index + 4 <= length; index += 4) {
    const at = base + index;
    const difference =
      (words[at] ^ staged[index]) |
      (words[at + 1] ^ staged[index + 1]) |
      (words[at + 2] ^ staged[index + 2]) |
      (words[at + 3] ^ staged[index + 3]);
    if (difference !== 0) return false;
  }
  return matchesWords(words, base, staged, index, length);
}
