/**
 * The words that the list is made of.
 *
 * The list is in order of unsigned hash, and a bucket is the hashes that share their top bits. That
 * is split order with the reversal left to the hash function, whose bits are all alike. A bucket's
 * position is its lowest hash. Its sentinel is a single word, its cell in the directory.
 *
 *   node:               | header | NEXT | entry |
 *   link to a node:     | CLOSED | 0 | pointer                          | 0 | MARKED or PENDING |
 *   link to a sentinel: | CLOSED | 0 | top 28 bits of the hash before it | 1 | MARKED or PENDING |
 *
 * A tag tells a sentinel from a key, so no hash is reserved.
 */
import { PAYLOAD } from '@threadhash/shared-mem';

export type Link = number;
export type Position = number;

export const NEXT = PAYLOAD;
export const ENTRY = NEXT + 1;

/** In a node's NEXT: the node is to be unlinked, and the link never changes again. */
export const MARKED = 1;
/** In a cell: one thread is linking the sentinel in, and may have done so. */
export const PENDING = 1;
export const SENTINEL = 2;
/** In a cell: `clear` is emptying the bucket, whose hashes then belong to the next directory. */
export const CLOSED = 1 << 31;
export const UNINITIALIZED = 0;

/** As many bits as a link holds of a position. */
export const MAX_BITS = 28;
const POSITION_SHIFT = 2;
const UNUSED_HASH_BITS = 15;

/** Whether a cell's sentinel is linked, and its bucket not CLOSED, which is the sign. */
export function isOpen(cell: Link): boolean {
  return cell > UNINITIALIZED && (cell & PENDING) === 0;
}

/** NULL for a link to a sentinel, with no branch to mispredict. */
export function nodeOrNull(link: Link): number {
  return link & ~MARKED & (((link & SENTINEL) - SENTINEL) >> 31);
}

export function makeSentinelKey(position: Position): Link {
  return (((position - 1) & ~UNUSED_HASH_BITS) >>> POSITION_SHIFT) | SENTINEL;
}

/** The list ends at the position after the last hash, which wraps to 0. */
export const END = /* @__PURE__ */ makeSentinelKey(0);

/** The highest hash, unsigned, that comes before the linked sentinel. */
export function lastHashBefore(sentinel: Link): number {
  return ((sentinel << POSITION_SHIFT) | UNUSED_HASH_BITS) >>> 0;
}

export function positionOf(sentinel: Link): Position {
  return (lastHashBefore(sentinel) + 1) | 0;
}

/** The bucket that this one was split from. */
export function getParent(position: Position): Position {
  return position & (position - 1);
}

/** Keeps the top `bits` of a hash. */
export function maskOf(bits: number): number {
  return ~(-1 >>> bits);
}
