/**
 * The root and every spine are arrays of cells. A cell is NULL, or points to a data node, a spine,
 * or a helper's proposal. A data node of one word may be packed into the cell itself.
 *
 *   cell:      | FROZEN | MARKED | pointer | PROPOSAL | SPINE |
 *   spine:     | header | cell 0 | cell 1 | … |
 *   data node: | header | entry | further entries, only of boxed keys with the same hash … |
 */
import type { Pointer } from '@threadhash/shared-mem';

export const SPINE = 1;
export const PROPOSAL = 2;
/** The next writer here must expand the cell. It means nothing on a pointer to a spine. */
export const MARKED = 1 << 30;
/** The cell's spine is being contracted, and the cell changes no more. */
export const FROZEN = 1 << 31;
/** What is set with `Atomics.or`, on whatever the cell holds. */
export const FLAGS = MARKED | FROZEN;

export const HASH_BITS = 32;
/** The era has moved, so the attempt must start again. */
export const STALE = -1;

export function isSpine(cell: number): boolean {
  return (cell & SPINE) !== 0;
}

export function unmark(cell: number): Pointer {
  return cell & ~(FLAGS | PROPOSAL | SPINE);
}
