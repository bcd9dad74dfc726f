/**
 * The paper's HNode: one version of the bucket array, linked to the one it replaces.
 *
 *   | header | SHIFT | PRED | NEXT_UNIT | DONE_UNITS | RESIZE_WISHES | cell 0 | cell 1 | … |
 *
 * A hash belongs to cell `hash >>> SHIFT`. The paper takes the low bits; the top ones keep hashes in
 * the same order at every size, which is what lets an iterator be a mere boundary between them.
 * SHIFT is set before the node is published, and is read plainly.
 */

export const SHIFT = 2;
export const PRED = 3;
/** Hands out units of migration to writers. */
export const NEXT_UNIT = 4;
/** All units below this are known to be migrated. */
export const DONE_UNITS = 5;
export const RESIZE_WISHES = 6;
export const CELLS = 7;

/** Two buckets. One would need a shift of 32, which JavaScript takes for 0. */
export const MAX_SHIFT = 31;

// The words of the table's root.
export const HEAD = 0;
/** The table does not shrink below this many buckets, until it has been filled or cleared. */
export const FLOOR = 1;
/** The `rootWords` of an `Algorithm` whose engine is a `BucketEngine`. */
export const ROOT_WORDS = 2;

export function bucketsFor(shift: number): number {
  return (-1 >>> shift) + 1;
}
