/**
 * The top bits of a hash choose a stripe, and the next ones a bucket in that stripe's array. So
 * hashes keep their order at every size, and an iterator is a mere boundary between them.
 *
 *   stripe: | lock | ARRAY | NEW_ARRAY | OLD_ARRAY | COUNT | CROWDED | RESERVED | PAUSE |
 *   array:  | header | SHIFT | cell 0 | cell 1 | … |
 *
 * A cell is NULL or holds a node of the bucket. All of this is read and written plainly under the stripe's
 * lock, whose release happens before its next acquisition. ARRAY is also read without the lock, as
 * are cells in an optimistic table, so those are stored atomically. SHIFT never changes.
 */

import { type Address, EMPTY_BLOCK, NULL, type Pointer } from '@threadhash/shared-mem';

/** The one word of the table's root. */
export const LOCKS = 0;
export const ROOT_WORDS = 1;

export const ARRAY = 0;
/** The two arrays of a resize. Whichever is not ARRAY when it ends, or is cut short, is garbage. */
export const NEW_ARRAY = 1;
export const OLD_ARRAY = 2;
export const COUNT = 3;
/** The buckets that are over the resize policy's threshold. */
export const CROWDED = 4;
/** Unless 0, the stripe does not shrink until it has held this many entries, or is cleared. */
export const RESERVED = 5;
/** The writes to let pass before trying again a resize that found no memory. */
export const PAUSE = 6;

export const SHIFT = 2;
export const CELLS = 3;
/** Two buckets. One would need a shift of 32, which JavaScript takes for 0. */
export const MAX_SHIFT = 31;

export function bucketsOf(words: Int32Array, array: Pointer): number {
  return (-1 >>> words[array + SHIFT]) + 1;
}

export function nodeAt(words: Int32Array, cell: Address): Pointer {
  const node = words[cell];
  return node === NULL ? EMPTY_BLOCK : node;
}
