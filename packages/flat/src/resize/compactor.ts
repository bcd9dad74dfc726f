/**
 * Makes room in a full arena. A page is always replaced by a copy, so even one that shrinks needs
 * memory first. It borrows that from the reserve, and then moves into the gap that it left.
 *
 * Each method voids the caller's pointers. It runs only when a write has ended, or is about to fail,
 * so its freezes cannot keep all writes from ending.
 */
import { type Lease, NULL, type Pointer, untag } from '@threadhash/shared-mem';
import type { Directories } from './directories';
import type { Migration } from './migration';
import type { Pages } from './pages';

const PAGES_IN_COMPACTION = 64;

export class Compactor {
  /** A hash of the page at which the next compaction starts. */
  private cursor = 0;
  /** The cell that `pageFor` read. */
  private cell = NULL;

  constructor(
    private readonly lease: Lease,
    private readonly directories: Directories,
    private readonly pages: Pages,
    private readonly migration: Migration,
  ) {}

  /** Takes back the spare room of some pages, that of deleted keys included. */
  compact(): void {
    this.directories.load();
    const depth = this.directories.latestDepth();
    for (let left = Math.min(2 ** depth, PAGES_IN_COMPACTION); left > 0; left--) {
      const page = this.pageFor(this.cursor);
      if (page !== NULL) this.migration.replace(this.cell, page, this.pages.makeSmallerFor(page));
      this.leaveReserve(this.cursor);
      this.cursor = (this.cursor + 2 ** (32 - depth)) | 0;
    }
  }

  leaveReserve(hash: number): void {
    const { lease } = this;
    if (!lease.isInReserve(this.pageFor(hash))) return;
    lease.reclaim();
    const page = this.pageFor(hash);
    if (!lease.isInReserve(page)) return;
    this.migration.replace(this.cell, page, this.pages.makeOutsideReserveFor(page));
    lease.reclaim();
  }

  /** NULL if the page is being moved, or the era has just moved on. */
  private pageFor(hash: number): Pointer {
    const { directories, lease } = this;
    directories.load();
    this.cell = directories.cellFor(hash);
    const page = directories.read(this.cell);
    return lease.isCurrent() && untag(page) === page ? page : NULL;
  }
}
