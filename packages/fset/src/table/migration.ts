/**
 * Moves entries from an HNode's predecessor into it, one unit at a time. A unit is one cell of the
 * smaller array and the two that match it in the larger. Any thread can repeat any step:
 *
 *   1. Freeze the old cells.
 *   2. Fill the new cells, each by a compare-and-swap from NULL.
 *   3. Whoever fills the unit's uppermost cell retires the old buckets, once no new cell is NULL.
 *
 * The paper leaves the old buckets to a garbage collector. Retiring them at once means that a resize
 * needs little spare memory, but leaves dangling pointers in the old cells. So a thread follows one
 * only if, in its present era, it has seen a new cell of the unit NULL or the old cell not frozen.
 */
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { type FSet, STALE } from '../freezable/fset';
import type { CurrentRange } from '../freezable/hash-range';
import { bucketsFor, CELLS, SHIFT } from './hnode';

/** A faster way through the same steps, for one kind of bucket in a growing table. */
export interface Splitter {
  /**
   * Migrates units from `first` up to `end`, into cells whose shift is `shift`. Returns the first
   * that it has not migrated, which it may have frozen.
   * @throws OutOfMemoryError
   */
  split(oldCells: Address, newCells: Address, shift: number, first: number, end: number): number;
}

/** Whether both cells that an old one splits into are filled. */
export function isSplit(words: Int32Array, lowerCell: Address): boolean {
  return Atomics.load(words, lowerCell + 1) !== NULL && Atomics.load(words, lowerCell) !== NULL;
}

export class Migration {
  private readonly free = (block: Pointer): void => this.lease.free(block);
  private readonly retire = (block: Pointer): void => this.lease.retire(block);

  constructor(
    private readonly lease: Lease,
    private readonly fset: FSet,
    private readonly current: CurrentRange,
    private readonly splitter: Splitter | undefined,
  ) {}

  /** The shift that takes a hash to its unit. */
  unitShift(hnode: Pointer, pred: Pointer): number {
    const { words } = this.lease;
    return Math.max(words[hnode + SHIFT], words[pred + SHIFT]);
  }

  units(hnode: Pointer, pred: Pointer): number {
    return bucketsFor(this.unitShift(hnode, pred)) | 0;
  }

  /** Whether the buckets of a unit have left the predecessor. */
  isMigrated(hnode: Pointer, pred: Pointer, unit: number): boolean {
    if (this.isGrowing(hnode, pred)) return isSplit(this.lease.words, hnode + CELLS + 2 * unit);
    return !this.isVacant(hnode + CELLS + unit);
  }

  /**
   * The paper's InitBucket, for the units from `first` up to `end`. Returns the first that it has not
   * migrated, which is `end` unless the era has moved.
   * @throws OutOfMemoryError
   */
  initBuckets(hnode: Pointer, pred: Pointer, first: number, end: number): number {
    const shift = this.lease.words[hnode + SHIFT];
    const oldCells = pred + CELLS;
    const newCells = hnode + CELLS;
    const isGrowing = this.isGrowing(hnode, pred);
    const splitter = isGrowing ? this.splitter : undefined;
    for (let unit = first; unit < end; unit++) {
      if (splitter !== undefined) unit = splitter.split(oldCells, newCells, shift, unit, end);
      if (unit === end) break;
      if (!this.lease.isCurrent()) return unit;
      if (this.isMigrated(hnode, pred, unit)) continue;
      const isDone = isGrowing
        ? this.split(oldCells + unit, newCells + 2 * unit, unit, shift)
        : this.merge(oldCells + 2 * unit, newCells + unit, unit, shift);
      if (!isDone) return unit;
    }
    return end;
  }

  private isGrowing(hnode: Pointer, pred: Pointer): boolean {
    return this.lease.words[hnode + SHIFT] < this.lease.words[pred + SHIFT];
  }

  private split(oldCell: Address, newCells: Address, unit: number, shift: number): boolean {
    const frozen = this.fset.freeze(oldCell);
    if (frozen === STALE) return false;
    if (this.isVacant(newCells)) this.install(newCells, this.halfOf(frozen, 2 * unit, shift));
    if (this.install(newCells + 1, this.halfOf(frozen, 2 * unit + 1, shift))) {
      this.fset.forEachBlock(frozen, this.retire);
    }
    return true;
  }

  /** A new bucket for the cell `index`. */
  private halfOf(frozen: Pointer, index: number, shift: number): Pointer {
    const range = this.current.moveTo(index << shift, shift);
    return this.fset.split(frozen, 1 << shift, (index & 1) << shift, range);
  }

  private merge(oldCells: Address, newCell: Address, unit: number, shift: number): boolean {
    const { fset } = this;
    const lower = fset.freeze(oldCells);
    const upper = fset.freeze(oldCells + 1);
    if (lower === STALE || upper === STALE) return false;
    const range = this.current.moveTo(unit << shift, shift);
    if (this.install(newCell, fset.merge(lower, upper, range))) {
      fset.forEachBlock(lower, this.retire);
      fset.forEachBlock(upper, this.retire);
    }
    return true;
  }

  private isVacant(cell: Address): boolean {
    return Atomics.load(this.lease.words, cell) === NULL;
  }

  /** Whether this call filled the cell. If not, it frees the bucket. */
  private install(cell: Address, bucket: Pointer): boolean {
    if (Atomics.compareExchange(this.lease.words, cell, NULL, bucket) === NULL) return true;
    this.fset.forEachBlock(bucket, this.free);
    return false;
  }
}
