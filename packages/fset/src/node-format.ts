import type { EntryVisitor, Operation } from '@threadhash/collection';
import type { Address, BlockVisitor, Pointer } from '@threadhash/shared-mem';

/**
 * An immutable set of entries in shared memory: the paper's FSetNode. This is sequential code, and
 * all that a new kind of bucket needs. EMPTY_BLOCK is the empty node of every format.
 *
 * Nodes are read plainly: each is complete before the compare-and-swap that publishes it, and is
 * reached through an atomic load of that pointer. Allocating may replace `lease.words`. A method
 * that runs out of memory frees what it had allocated.
 */
export interface NodeFormat {
  /** The entry whose first word is `op.hash` and that `op.matches`, or NULL. */
  find(node: Pointer, op: Operation): Address;
  /** A new node with `op.action` applied to `entry`, which is NULL for INSERT. */
  update(node: Pointer, entry: Address, op: Operation): Pointer;
  /** Frees what `update` made, after it lost the race to replace `node`. */
  discard(updated: Pointer, node: Pointer, entry: Address): void;
  /** Retires the parts of `node` that its update at `entry` does not share. */
  retire(node: Pointer, entry: Address): void;
  /** A new node, sharing nothing, with the entries of both whose `hash & mask` is `bits`. */
  select(first: Pointer, second: Pointer, mask: number, bits: number): Pointer;
  forEachEntry(node: Pointer, visit: EntryVisitor): void;
  /** `visit` may free the block. EMPTY_BLOCK is never visited. */
  forEachBlock(node: Pointer, visit: BlockVisitor): void;
}
