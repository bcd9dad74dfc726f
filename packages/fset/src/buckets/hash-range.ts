/**
 * The hashes that one cell stands for, which all agree above some shift. A range is written as the
 * hash in its middle: those common bits, a one, and zeros.
 */
export type HashRange = number;

export const ALL_HASHES: HashRange = 1 << 31;

export function rangeOf(hash: number, shift: number): HashRange {
  return (hash & (-1 << shift)) | (1 << (shift - 1));
}

export function shiftOf(range: HashRange): number {
  return 32 - Math.clz32(range & -range);
}
