/** The chain of directories: the head, and while the table resizes, the one that follows it. */
import {
  type Address,
  type BlockVisitor,
  type Lease,
  NULL,
  type Pointer,
  untag,
} from '@threadhash/shared-mem';
import type { Kernel } from '../bridge/kernel';
import { CLAIMED, DEPTH, HEAD, MOVED, NEXT, SWEPT } from '../bridge/layout';
import { AGAIN, cellAt, DONE, type Migration, type Outcome } from './migration';
import type { Load } from './sizing';

/** How many units one step of a sweep may find already moved. */
const UNITS_IN_CHECK = 256;

const indexOf = (hash: number, depth: number): number => (hash >>> 1) >>> (31 - depth);

export class Directories {
  // What `load` found. The pointers are good until the lease is refreshed.
  head: Pointer = NULL;
  next: Pointer = NULL;
  private readonly lease: Lease;

  constructor(
    private readonly kernel: Kernel,
    private readonly root: Address,
    private readonly migration: Migration,
  ) {
    this.lease = kernel.lease;
  }

  /** Voids the caller's pointers if the era has moved on. */
  load(): void {
    const { kernel, lease } = this;
    for (kernel.enter(); ; kernel.refresh()) {
      this.head = Atomics.load(lease.words, this.root + HEAD);
      if (!lease.isCurrent()) continue;
      this.next = Atomics.load(lease.words, this.head + NEXT);
      if (lease.isCurrent()) return;
    }
  }

  /** Plain: a depth is set before its directory is published. */
  depthOf(directory: Pointer): number {
    return this.lease.words[directory + DEPTH];
  }

  /** The depth that the table has, or is on its way to. Follows `load`. */
  latestDepth(): number {
    return this.depthOf(this.next === NULL ? this.head : this.next);
  }

  /** A cell's page, with its tags. */
  read(cell: Address): Pointer {
    return this.kernel.exports.loadCell(cell);
  }

  cellIn(directory: Pointer, hash: number): Address {
    return cellAt(directory, indexOf(hash, this.depthOf(directory)));
  }

  /** The cell that names the hash's page, unless a resize has gone on since `load`. */
  cellFor(hash: number): Address {
    const cell = this.cellIn(this.head, hash);
    const hasMoved = this.next !== NULL && this.read(cell) === MOVED;
    return hasMoved ? this.cellIn(this.next, hash) : cell;
  }

  /** A private directory whose cells are NULL, or NULL. */
  allocate(depth: number): Pointer {
    const directory = this.lease.tryAllocateZeroed(cellAt(NULL, 2 ** depth));
    if (directory !== NULL) this.lease.words[directory + DEPTH] = depth;
    return directory;
  }

  /** The paper's Resize, for a loaded head with no successor. False if there is no memory for it. */
  startResize(depth: number): boolean {
    const { lease } = this;
    const next = this.allocate(depth);
    if (next === NULL) return false;
    if (Atomics.compareExchange(lease.words, this.head + NEXT, NULL, next) !== NULL) {
      lease.free(next);
    }
    return true;
  }

  /** Moves the page that has the hash from the loaded head to its successor. */
  moveHash(hash: number, least: Load): Outcome {
    return this.migration.move(this.head, this.next, indexOf(hash, this.unitDepth()), least);
  }

  /**
   * Does a bounded share of the loaded resize. Units are first handed out by a counter. A second pass
   * goes over them all in order, and so completes those of a thread that stalled or died.
   */
  sweep(least: Load): Outcome {
    const { head, next, lease, migration } = this;
    const units = 2 ** this.unitDepth();
    if (Atomics.load(lease.words, head + CLAIMED) < units) {
      const unit = Atomics.add(lease.words, head + CLAIMED, 1);
      if (unit < units && !this.hasMoved(unit)) {
        const outcome = migration.move(head, next, unit, least);
        if (outcome !== DONE || unit < units - 1) return outcome;
      } else if (unit < units - 1) return DONE;
    }
    const first = Atomics.load(lease.words, head + SWEPT);
    const end = Math.min(first + UNITS_IN_CHECK, units);
    let unit = first;
    while (unit < end && this.hasMoved(unit)) unit++;
    if (unit === units) {
      if (Atomics.compareExchange(lease.words, this.root + HEAD, head, next) === head) {
        lease.retire(head);
      }
      return AGAIN;
    }
    if (unit > first) Atomics.compareExchange(lease.words, head + SWEPT, first, unit);
    return unit < end ? migration.move(head, next, unit, least) : DONE;
  }

  /** At rest, visits the directories and their pages. */
  forEachBlock(visit: BlockVisitor): void {
    this.load();
    for (const directory of [this.head, this.next]) {
      if (directory === NULL) continue;
      visit(directory);
      for (let index = 0; index < 2 ** this.depthOf(directory); index++) {
        const page = untag(this.read(cellAt(directory, index)));
        if (page !== NULL) visit(page);
      }
    }
  }

  private unitDepth(): number {
    return Math.min(this.depthOf(this.head), this.depthOf(this.next));
  }

  /** A unit's last cell is the last to be marked. */
  private hasMoved(unit: number): boolean {
    const { head } = this;
    const last = this.depthOf(this.next) < this.depthOf(head) ? 2 * unit + 1 : unit;
    return this.read(cellAt(head, last)) === MOVED;
  }
}
