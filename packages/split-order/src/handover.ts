/**
 * How `clear` releases the buckets, while other threads go on reading and writing.
 *
 * A small directory, with an empty list of its own, becomes the head's SUCCESSOR. The old buckets
 * are then CLOSED in order, and each is drained of the keys that were added meanwhile, one counted
 * removal at a time. A closed and empty bucket sends its hashes on to the successor. After the last
 * one the successor becomes the head.
 *
 * The table is whole after every step, so nobody has to finish for a thread that was killed. The
 * next `clear` does.
 */
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import type { Buckets } from './buckets';
import {
  createDirectory,
  freeDirectory,
  HEAD,
  PAGES,
  PREDECESSOR,
  retirePages,
  SUCCESSOR,
  SWEPT,
} from './directory';
import { FIRST_BITS } from './growth';
import { CLOSED, END, positionOf } from './link';
import { type LockFreeList, RETRY } from './list';

export class Handover {
  constructor(
    private readonly lease: Lease,
    private readonly root: Address,
    private readonly buckets: Buckets,
    private readonly list: LockFreeList,
  ) {}

  /** Does nothing if there is no room for the small directory. */
  releaseBuckets(): void {
    const { lease, buckets } = this;
    this.finish();
    if (lease.tight) lease.reclaim();
    const head = buckets.latestHead();
    if (buckets.bits === FIRST_BITS && Atomics.load(lease.words, head + PAGES) === 1) return;
    const successor = createDirectory(lease, FIRST_BITS);
    if (successor === NULL) return;
    lease.words[successor + PREDECESSOR] = head;
    if (Atomics.compareExchange(lease.words, head + SUCCESSOR, NULL, successor) !== NULL) {
      freeDirectory(lease, successor);
    }
    this.finish();
  }

  /** Leaves the head with neither predecessor nor successor. */
  private finish(): void {
    const { lease } = this;
    for (;;) {
      const head = this.buckets.latestHead();
      // Needs no era check: it is older than the head, and is not yet retired.
      const predecessor = Atomics.load(lease.words, head + PREDECESSOR);
      if (predecessor !== NULL) {
        this.dismantle(predecessor, head);
        continue;
      }
      const successor = Atomics.load(lease.words, head + SUCCESSOR);
      if (successor === NULL) return;
      if (this.sweep(head)) Atomics.compareExchange(lease.words, this.root + HEAD, head, successor);
    }
  }

  /** Closes and drains the buckets. False if the era moved first. */
  private sweep(directory: Pointer): boolean {
    const { lease } = this;
    let position = Atomics.load(lease.words, directory + SWEPT);
    while (lease.isCurrent()) {
      const cell = this.buckets.adopt(directory, position);
      Atomics.or(lease.words, cell, CLOSED);
      const link = this.list.drain(cell);
      if (link === END) return true;
      if (link !== RETRY) position = positionOf(link);
    }
    // A late store may move it back, which only repeats some work.
    Atomics.store(lease.words, directory + SWEPT, position);
    return false;
  }

  private dismantle(predecessor: Pointer, head: Pointer): void {
    const { lease } = this;
    if (!retirePages(lease, predecessor)) return;
    if (Atomics.exchange(lease.words, head + PREDECESSOR, NULL) !== NULL) lease.retire(predecessor);
  }
}
