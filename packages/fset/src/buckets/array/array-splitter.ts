/**
 * The steps of `Migration` for plain arrays, written out flat, since splitting is most of the cost of
 * filling a table. It takes only the units that it has frozen itself, which saves a look at their new
 * cells.
 */
import {
  type Address,
  EMPTY_BLOCK,
  type Lease,
  NULL,
  PAYLOAD,
  type Pointer,
  TAG_BITS,
} from '@threadhash/shared-mem';
import { type BucketContext, FROZEN } from '../../freezable/fset';
import { isSplit, type Splitter } from '../../table/migration';

export class ArraySplitter implements Splitter {
  /** Keeps reads that only start a cache miss from being optimized away. */
  protected touched = 0;
  protected readonly lease: Lease;
  private readonly width: number;

  constructor({ lease, format }: BucketContext) {
    this.lease = lease;
    this.width = format.width;
  }

  split(oldCells: Address, newCells: Address, shift: number, first: number, end: number): number {
    const { lease } = this;
    this.touch(oldCells + first, oldCells + end);
    for (let unit = first; unit < end; unit++) {
      const { words } = lease;
      const lowerCell = newCells + 2 * unit;
      // Plain, and only a hint: either way, the atomic call that follows decides.
      if ((words[oldCells + unit] & TAG_BITS) !== 0) {
        if (!isSplit(words, lowerCell)) return unit;
        continue;
      }
      if (!lease.isCurrent()) return unit;
      const node = Atomics.or(words, oldCells + unit, FROZEN);
      if ((node & TAG_BITS) !== 0 || !lease.isCurrent()) return unit;
      if (node === EMPTY_BLOCK) this.fillEmpty(lowerCell);
      else this.splitNode(node, lowerCell, shift, unit);
    }
    return end;
  }

  /** Fills the two new cells from a frozen node that is not empty. */
  protected splitNode(node: Pointer, lowerCell: Address, shift: number, _unit: number): void {
    const { lease, width } = this;
    const { words } = lease;
    const length = lease.lengthOf(node);
    let upperWords = 0;
    for (let entry = node + PAYLOAD; entry < node + length; entry += width) {
      upperWords += width & -((words[entry] >>> shift) & 1);
    }
    const lowerWords = length - PAYLOAD - upperWords;
    if (lowerWords === 0 || upperWords === 0) {
      this.moveWhole(node, lowerCell, +(lowerWords === 0));
      return;
    }
    this.install(lowerCell, this.half(node, lowerWords, shift, 0));
    if (this.install(lowerCell + 1, this.half(node, upperWords, shift, 1))) lease.retire(node);
  }

  /**
   * Gives the node itself to the lower or the upper cell, whose hashes it holds. The other cell is
   * filled first: once a cell has the node, a write there may retire it.
   */
  protected moveWhole(node: Pointer, lowerCell: Address, upper: number): void {
    const { words } = this.lease;
    const other = Atomics.compareExchange(words, lowerCell + 1 - upper, NULL, EMPTY_BLOCK);
    // The node belongs to whoever fills the upper cell. If that is another thread, it made copies.
    if (other !== NULL && upper === 0) return;
    const copy = Atomics.compareExchange(words, lowerCell + upper, NULL, node);
    if (copy !== NULL && upper === 0) this.lease.retire(node);
  }

  /** Whether this call filled the cell. If not, it frees the node. */
  protected install(cell: Address, node: Pointer): boolean {
    if (Atomics.compareExchange(this.lease.words, cell, NULL, node) === NULL) return true;
    if (node > EMPTY_BLOCK) this.lease.free(node);
    return false;
  }

  private fillEmpty(lowerCell: Address): void {
    const { words } = this.lease;
    Atomics.compareExchange(words, lowerCell, NULL, EMPTY_BLOCK);
    Atomics.compareExchange(words, lowerCell + 1, NULL, EMPTY_BLOCK);
  }

  /** A new node with the `count` words of the entries whose hash has `bit` at `shift`. */
  private half(node: Pointer, count: number, shift: number, bit: number): Pointer {
    const { lease, width } = this;
    const half = lease.allocate(PAYLOAD + count);
    const { words } = lease;
    const end = half + PAYLOAD + count;
    for (let target = half + PAYLOAD, entry = node + PAYLOAD; target < end; entry += width) {
      // Copies every entry, and keeps it or not, because a branch here would be mispredicted.
      for (let word = 0; word < width; word++) words[target + word] = words[entry + word];
      target += width & ((((words[entry] >>> shift) & 1) ^ bit) - 1);
    }
    return half;
  }

  /** The reads are plain and unprotected, and what they give is never used. */
  private touch(firstCell: Address, endCell: Address): void {
    const { words } = this.lease;
    let touched = 0;
    for (let cell = firstCell; cell < endCell; cell++) {
      const node = words[cell] & ~(words[cell] >> 31);
      if (node < words.length) touched ^= words[node];
    }
    this.touched = touched & 1;
  }
}
