/** The index of a 32-bit word in the arena. Below 2^30, so never negative, even above 2 GiB. */
export type Address = number;

/** The address of a block. Blocks start at multiples of four words, which leaves two tag bits. */
export type Pointer = number;

export type BlockVisitor = (block: Pointer) => void;

export const NULL = 0;
export const TAG_BITS = 3;

export function untag(pointer: Pointer): Pointer {
  return pointer & ~TAG_BITS;
}

export function tagOf(pointer: Pointer): number {
  return pointer & TAG_BITS;
}
