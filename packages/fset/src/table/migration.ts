/**
 * Moves entries from an HNode's predecessor into it, one unit at a time. A unit is one cell of the
 * smaller array and the two that match it in the larger.
 *
 * Unlike the paper, which leaves the old buckets to a garbage collector, a unit ends by marking its
 * old cells MOVED and retiring their buckets. So a resize needs little spare memory, and dropping
 * the predecessor costs nothing. Every step can be repeated by any thread.
 */
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { type FSet, MOVED, STALE } from '../buckets/fset';
import { type HashRange, rangeOf } from '../buckets/hash-range';
import { bucketsFor, CELLS, SHIFT } from './hnode';

export class Migration {
  private readonly free = (block: Pointer): void => this.lease.free(block);
  private readonly retire = (block: Pointer): void => this.lease.retire(block);

  constructor(
    private readonly lease: Lease,
    private readonly fset: FSet,
  ) {}

  /** The shift that takes a hash to its unit. */
  unitShift(hnode: Pointer, pred: Pointer): number {
    const { words } = this.lease;
    return Math.max(words[hnode + SHIFT], words[pred + SHIFT]);
  }

  units(hnode: Pointer, pred: Pointer): number {
    return bucketsFor(this.unitShift(hnode, pred)) | 0;
  }

  /**
   * The paper's InitBucket, for both cells of a split at once. False if the era has moved.
   * @throws OutOfMemoryError
   */
  initBucket(hnode: Pointer, pred: Pointer, unit: number): boolean {
    const { words } = this.lease;
    const shift = words[hnode + SHIFT];
    return shift < words[pred + SHIFT]
      ? this.split(pred + CELLS + unit, hnode + CELLS + 2 * unit, unit, shift)
      : this.merge(pred + CELLS + 2 * unit, hnode + CELLS + unit, rangeOf(unit << shift, shift));
  }

  private split(oldCell: Address, newCells: Address, unit: number, shift: number): boolean {
    const { fset } = this;
    const frozen = fset.freeze(oldCell);
    if (frozen === STALE) return false;
    if (frozen === NULL) return true;
    for (let half = 0; half < 2; half++) {
      if (!this.isVacant(newCells + half)) continue;
      const range = rangeOf((2 * unit + half) << shift, shift);
      this.install(newCells + half, fset.split(frozen, 1 << shift, half << shift, range));
    }
    this.vacate(oldCell, frozen);
    return true;
  }

  private merge(oldCells: Address, newCell: Address, range: HashRange): boolean {
    const { fset } = this;
    const lower = fset.freeze(oldCells);
    const upper = fset.freeze(oldCells + 1);
    if (lower === STALE || upper === STALE) return false;
    // If either has moved, the new cell is filled.
    if (lower !== NULL && upper !== NULL && this.isVacant(newCell)) {
      this.install(newCell, fset.merge(lower, upper, range));
    }
    if (lower !== NULL) this.vacate(oldCells, lower);
    if (upper !== NULL) this.vacate(oldCells + 1, upper);
    return true;
  }

  /** A stale plain read of NULL only costs a failed `install`. Any other answer is confirmed. */
  private isVacant(cell: Address): boolean {
    const { words } = this.lease;
    return words[cell] === NULL || Atomics.load(words, cell) === NULL;
  }

  private install(cell: Address, bucket: Pointer): void {
    if (Atomics.compareExchange(this.lease.words, cell, NULL, bucket) !== NULL) {
      this.fset.forEachBlock(bucket, this.free);
    }
  }

  private vacate(cell: Address, frozen: Pointer): void {
    if (Atomics.exchange(this.lease.words, cell, MOVED) !== MOVED) {
      this.fset.forEachBlock(frozen, this.retire);
    }
  }
}
