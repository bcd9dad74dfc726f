import type { EntryFormat } from '@threadhash/collection';

/**
 * The hashes that one cell stands for, which all agree above some shift. A range is written as the
 * hash in its middle: those common bits, a one, and zeros.
 */
export type HashRange = number;

export const ALL_HASHES: HashRange = 1 << 31;

/** The range of the cell `hash >>> shift`. */
export function rangeOf(hash: number, shift: number): HashRange {
  return (hash & (-1 << shift)) | (1 << (shift - 1));
}

export function shiftOf(range: HashRange): number {
  return 32 - Math.clz32(range & -range);
}

/**
 * The range of the cell that a table is working on in this thread. It stands in for a `range`
 * argument that an engine, or a bucket that wraps another, has left out.
 */
export class CurrentRange {
  range = ALL_HASHES;

  /** Moves to the cell `hash >>> shift`, and returns its range. */
  moveTo(hash: number, shift: number): HashRange {
    this.range = rangeOf(hash, shift);
    return this.range;
  }
}

const currentRanges = new WeakMap<EntryFormat, CurrentRange>();

/**
 * A table and its buckets meet here: they share a `format`, and no other table has it.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function currentRangeOf(format: EntryFormat): CurrentRange {
  let current = currentRanges.get(format);
  if (current === undefined) {
    current = new CurrentRange();
    currentRanges.set(format, current);
  }
  return current;
}
