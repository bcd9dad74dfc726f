/**
 * Replaces pages, in their own directory or by moving them to the next: the paper's InitBucket.
 *
 *   1. Allocate the new pages. A thread that finds no memory has then frozen nothing.
 *   2. For a move, seal the old cells, so that every thread copies the same pages.
 *   3. Freeze the old pages, and copy their entries.
 *   4. Publish each new page by one compare-and-swap. Losers free their copies.
 *   5. For a move, mark the old cells MOVED. Only then can a write reach the new pages.
 *
 * Any thread can repeat any step, so none waits for one that has stalled or died.
 */
import { type Address, type Lease, NULL, type Pointer, untag } from '@threadhash/shared-mem';
import type { Exports, Kernel } from '../bridge/kernel';
import { CELL_WORDS, CELLS, DEPTH, SEALED } from '../bridge/layout';
import type { Pages } from './pages';
import type { Load } from './sizing';

export const DONE = 0;
/** Refresh the lease, and look again. */
export const AGAIN = 1;
export const NO_MEMORY = 2;
export type Outcome = typeof DONE | typeof AGAIN | typeof NO_MEMORY;

export const cellAt = (directory: Pointer, index: number): Address =>
  directory + CELLS + CELL_WORDS * index;

/** The pointers that its methods take must be protected. */
export class Migration {
  private readonly lease: Lease;
  private readonly exports: Exports;

  constructor(
    kernel: Kernel,
    private readonly pages: Pages,
  ) {
    this.lease = kernel.lease;
    this.exports = kernel.exports;
  }

  /** Puts the page that was `made` for it, if one was, in the place of that of an unsealed cell. */
  replace(cell: Address, page: Pointer, made: Pointer[]): Outcome {
    const { lease, pages } = this;
    if (made.length === 0) return NO_MEMORY;
    const isFilled = pages.fill(made, [page], 0);
    pages.noteDraft(0, NULL);
    if (isFilled && this.publish(cell, page, made[0])) {
      lease.retire(page);
      return DONE;
    }
    pages.free(made);
    return AGAIN;
  }

  /** Splits one page of `from`, or merges two. Units are numbered as the shorter directory's cells. */
  move(from: Pointer, to: Pointer, unit: number, least: Load): Outcome {
    const { lease } = this;
    const depth = lease.words[from + DEPTH];
    const isSplit = lease.words[to + DEPTH] > depth;
    const cellsOf = (directory: Pointer, isLonger: boolean): Address[] =>
      (isLonger ? [2 * unit, 2 * unit + 1] : [unit]).map((index) => cellAt(directory, index));
    const sources = cellsOf(from, !isSplit);
    const targets = cellsOf(to, isSplit);
    const old = sources.map((cell) => this.exports.loadCell(cell));
    if (!lease.isCurrent()) return AGAIN;
    // Targets are set in order, and before any source is MOVED.
    if (this.exports.loadCell(targets[targets.length - 1]) === NULL) {
      const splitBit = isSplit ? 1 << (31 - depth) : 0;
      const outcome = this.setTargets(sources, old.map(untag), targets, splitBit, least);
      if (outcome !== DONE) return outcome;
    }
    for (const cell of sources) {
      const page = this.exports.markMoved(cell);
      lease.cover();
      if (page !== NULL) lease.retire(page);
    }
    return DONE;
  }

  private setTargets(
    sources: Address[],
    old: Pointer[],
    targets: Address[],
    splitBit: number,
    least: Load,
  ): Outcome {
    const { lease, pages } = this;
    const made = pages.makeFor(old, splitBit, least);
    if (made.length === 0) return NO_MEMORY;
    const isSealed = sources.every((cell, index) => this.seal(cell, old[index]));
    if (!isSealed || !pages.fill(made, old, splitBit)) {
      pages.free(made);
      return AGAIN;
    }
    targets.forEach((cell, index) => {
      pages.noteDraft(index, NULL);
      if (!this.publish(cell, NULL, made[index])) lease.free(made[index]);
    });
    return DONE;
  }

  private seal(cell: Address, page: Pointer): boolean {
    return this.publish(cell, page, page | SEALED) || untag(this.exports.loadCell(cell)) === page;
  }

  publish(cell: Address, expected: Pointer, page: Pointer): boolean {
    return this.exports.swapCell(cell, expected, page) !== 0;
  }
}
