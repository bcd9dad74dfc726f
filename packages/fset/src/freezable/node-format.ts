import type { EntryVisitor, Operation } from '@threadhash/collection';
import type { Address, BlockVisitor, Pointer } from '@threadhash/shared-mem';
import type { HashRange } from './hash-range';

/**
 * An immutable set of entries in shared memory: the paper's FSetNode. This is sequential code, and
 * all that a new kind of bucket needs. EMPTY_BLOCK is the empty node of every format.
 *
 * Nodes are read plainly: each is complete before the compare-and-swap that publishes it, and is
 * reached through an atomic load of that pointer. Allocating may replace `lease.words`. A method
 * that runs out of memory frees what it had allocated. Most formats ignore `range`: see `FSet`.
 */
export interface NodeFormat {
  /** The entry whose first word is `op.hash` and that `op.matches`, or NULL. */
  find(node: Pointer, op: Operation, range?: HashRange): Address;
  /** A new node with `op.action` applied to `entry`, which is NULL for INSERT. */
  update(node: Pointer, entry: Address, op: Operation, range?: HashRange): Pointer;
  /** Frees what `update` made, after it lost the race to replace `node`. */
  discard(updated: Pointer, node: Pointer, entry: Address): void;
  /** Retires the parts of `node` that its update at `entry` does not share. */
  retire(node: Pointer, entry: Address): void;
  /**
   * A new node, sharing nothing, with the entries of both whose `hash & mask` is `bits`. A split
   * has no second node, and a merge no mask.
   */
  select(first: Pointer, second: Pointer, mask: number, bits: number, range?: HashRange): Pointer;
  forEachEntry(node: Pointer, visit: EntryVisitor, range?: HashRange): void;
  /** `visit` may free the block. EMPTY_BLOCK is never visited. */
  forEachBlock(node: Pointer, visit: BlockVisitor): void;
}
