/**
 * A segment is a hopscotch table of its own, for the hashes that start with the same DEPTH bits.
 *
 *   | header | readers' words | padding | writers' words | buckets | 31 more | overflow | spare |
 *
 *   slot: | hop word | mark | key words | value words |
 *
 * Bit `i` of a bucket's hop word says that the slot `i` further on may hold one of its keys. A mark
 * is the hash with its top bit set: the segment implies that bit, so zero can mean an empty slot.
 *
 * Only the holder of the segment's lock changes it. The holder stores with `Atomics` whatever a
 * lookup may load, and itself reads plainly, as the lock orders it after all earlier holders.
 */
import type { Address, Pointer } from '@threadhash/shared-mem';

/** The size of a neighbourhood: the paper's HOP_RANGE. */
export const HOP_RANGE = 32;
/** The hop word of a bucket that has spilled a key into the overflow area. */
export const SPILLED = -1;
export const EMPTY = 0;
export const TAKEN = -0x80000000;

/** Steps before a key leaves a slot that a lookup may be reading, or a wide value changes. */
export const TIMESTAMP = 2;
/** The entry whose value is being overwritten, and meanwhile stands in the spare words, or NULL. */
export const REWRITING = 3;

// Set before the directory that names the segment is published, and so read plainly.
export const DEPTH = 4;
export const BUCKETS = 5;
/** The segment's lowest hash. */
export const PREFIX = 6;
/** The address of the first overflow slot. */
export const OVERFLOW = 7;
export const OVERFLOW_SLOTS = 8;
/** The entries that fit at `maxLoad`. */
export const CAPACITY = 9;

// Away from the cache line that every lookup reads. Plain under the lock, but iteration loads SPILLS.
export const COUNT = 23;
/** The keys that have gone to the overflow area, deleted or not, up to the number of its slots. */
export const SPILLS = 24;
export const SPILL_LIMIT = 25;
export const GROW_ABOVE = 26;
/** Or RESERVED. */
export const SHRINK_BELOW = 27;
export const SLOTS = 28;

/** The segment waits for the entries that `reserve` announced, and does not shrink meanwhile. */
export const RESERVED = 0;

/** A flag in TIMESTAMP: the directory may name a successor. */
export const REPLACED = 1;
export const TICK = 2;
/** Just below the wrap, so that every segment crosses it at once, and none for the first time late. */
export const FIRST_TIMESTAMP = -2 * TICK;
/** A segment is rebuilt from here on, long before its timestamps could repeat under a lookup. */
export const WORN_TIMESTAMP = 2 ** 29;

export const HASHES = 2 ** 32;
const HALF_WORD = 0xffff;

/** Spreads the bits of `hash` below the first `depth` over any number of buckets, in order. */
export function bucketOf(hash: number, depth: number, buckets: number): number {
  const rest = hash << depth;
  if (buckets > HALF_WORD) return ((rest >>> 0) * buckets * (1 / HASHES)) | 0;
  // The same high word of the product, in integers: every lookup waits for it.
  return (Math.imul(rest >>> 16, buckets) + (Math.imul(rest & HALF_WORD, buckets) >>> 16)) >>> 16;
}

export function homeOf(words: Int32Array, segment: Pointer, hash: number): number {
  return bucketOf(hash, words[segment + DEPTH], words[segment + BUCKETS]);
}

/** The hash after the segment's last, unsigned. */
export function endOf(words: Int32Array, segment: Pointer): number {
  return (words[segment + PREFIX] >>> 0) + (-1 >>> words[segment + DEPTH]) + 1;
}

export function lowestBit(bits: number): number {
  return 31 - Math.clz32(bits & -bits);
}

/**
 * The overflow area is probed linearly, from a slot that the low bits choose, so keys that crowd one
 * bucket spread out there. That slot's hop word holds the longest probe that began at it.
 */
export function overflowSlot(
  words: Int32Array,
  segment: Pointer,
  stride: number,
  hash: number,
  probe: number,
): Address {
  const index = ((hash & ~TAKEN) + probe) % words[segment + OVERFLOW_SLOTS];
  return words[segment + OVERFLOW] + index * stride;
}

/** Where the slots end, and the spare words begin. */
export function spareOf(words: Int32Array, segment: Pointer, stride: number): Address {
  return words[segment + OVERFLOW] + words[segment + OVERFLOW_SLOTS] * stride;
}

/** Whether two entries are copies of one. A key that moves keeps its blob, so words suffice. */
export function haveSameKey(
  words: Int32Array,
  first: Address,
  second: Address,
  keyWords: number,
): boolean {
  for (let index = 0; index <= keyWords; index++) {
    if (words[first + index] !== words[second + index]) return false;
  }
  return true;
}
