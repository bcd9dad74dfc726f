/**
 * The freezable set of Liu, Zhang and Spear, "Dynamic-Sized Nonblocking Hash Tables" (PODC 2014).
 *
 * An FSet lives behind a cell, one word of a bucket array:
 *
 *   NULL               not initialized yet
 *   bucket             an untagged word, whose meaning belongs to the FSet
 *   bucket | FROZEN    takes no more updates
 *
 * The table loads the cell, checks the era, and passes the untagged `bucket` in. A method that loads
 * a further pointer checks `lease.isCurrent()` itself, and gives up if that fails. None of them
 * retries or calls `lease.refresh()`: the table does, and so can count every failure.
 *
 * `range` is the hashes of the bucket's cell, for an FSet that keeps only the rest of each hash. In
 * `split` and `merge` it is that of the new bucket. Under a `BucketEngine` it can be left out. Any
 * other table passes it always or never, and gets an error from a bucket that misses it.
 */
import type { EntryFormat, EntryVisitor, Operation } from '@threadhash/collection';
import type { Address, ArenaOptions, BlockVisitor, Lease, Pointer } from '@threadhash/shared-mem';
import type { HashRange } from './hash-range';
import type { NodeFormat } from './node-format';

export const FROZEN = 1;
/** A frozen cell with no bucket, for a table that clears the cells that it has migrated. */
export const MOVED = 1;
/** An answer that means: start again from the root. */
export const STALE = -1;

/** To search STALE as if it were a bucket would give a wrong answer and no error. */
export function refuseStale(): never {
  throw new TypeError('STALE is no bucket. When a search gives it, call restart and search again.');
}

export interface FSet {
  /** Whether `hasMember` calls `op.capture` itself, which spares the table from doing so. */
  readonly captures?: boolean;
  /** A new, empty bucket. */
  create(): Pointer;
  /** The entry with the operation's key, NULL or STALE. The bucket may be frozen. */
  hasMember(bucket: Pointer, op: Operation, range?: HashRange): Address;
  /**
   * One attempt to apply and commit a write. False, with no effect, if the bucket is frozen, another
   * thread changed it first, or the era has moved.
   */
  invoke(cell: Address, bucket: Pointer, op: Operation, range?: HashRange): boolean;
  /** Whether the key was present when `invoke` succeeded. */
  getResponse(op: Operation): boolean;
  /**
   * Tags the cell FROZEN, ends all updates, and returns the bucket, or STALE. NULL for MOVED.
   * Any number of threads may call it, and each finishes what a killed one began.
   */
  freeze(cell: Address): Pointer;
  /**
   * A new bucket with those entries of a frozen one whose `hash & mask` is `bits`. It copies words
   * and never follows them: the other half's blobs may be gone.
   */
  split(frozen: Pointer, mask: number, bits: number, range?: HashRange): Pointer;
  /** A new bucket with the entries of two frozen ones. */
  merge(lower: Pointer, upper: Pointer, range?: HashRange): Pointer;
  /** Visits the entries of one instant. False, having visited none, if the era has moved. */
  forEachEntry(bucket: Pointer, visit: EntryVisitor, range?: HashRange): boolean;
  /** Visits the blocks, but not the blobs, of a bucket that is not changing. `visit` may free them. */
  forEachBlock(bucket: Pointer, visit: BlockVisitor): void;
}

export interface BucketContext {
  readonly lease: Lease;
  readonly format: EntryFormat;
}

/** What a table takes as its `bucket` option. */
export interface Bucket {
  /** Recorded in the table's handle, to check that every thread uses the same bucket. */
  readonly name: string;
  /** The lock-free FSet, for one thread and one table. */
  open(context: BucketContext): FSet;
  /** Of a copy-on-write bucket: its nodes, from which a table can derive a cooperative FSet. */
  readonly nodes?: (context: BucketContext) => NodeFormat;
  /** Whether the cell points to an FSet object that points to the nodes, or to them directly. */
  readonly indirect?: boolean;
  /** The `maxLoad` that suits it, where that is not the usual one. */
  readonly maxLoad?: (format: EntryFormat) => number | undefined;
  /** The backing that it needs. A table with an arena of its own then makes one so. */
  readonly backing?: ArenaOptions['backing'];
}
