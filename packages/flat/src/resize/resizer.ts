/**
 * When the table resizes, which the paper leaves open.
 *
 * A full page is replaced by a larger one, unless the table holds more than `pageEntries` for each
 * page: then the directory doubles, and the pages split. It halves below a quarter of that. Writers
 * move a few more pages each, so that a resize ends well before the next is due.
 */
import {
  type Address,
  type Counter,
  type Lease,
  NULL,
  type Pointer,
  untag,
} from '@threadhash/shared-mem';
import type { Kernel } from '../bridge/kernel';
import { FLOOR, HEAD, LEAST_WORD_DEPTH } from '../bridge/layout';
import { Compactor } from './compactor';
import { Directories } from './directories';
import { AGAIN, cellAt, DONE, Migration, NO_MEMORY, type Outcome } from './migration';
import { Pages } from './pages';
import { type Load, NOTHING, type Sizing, wordsFor } from './sizing';

const MOST_DEPTH = 26;
const SHRINK_RATIO = 4;
/** A table this full has had the entries that its `capacity` or `reserve` announced. */
const FILLED = 3 / 8;
const STEPS_AFTER_REBUILD = 16;
/** With two steps at each check, a halving takes a quarter of the deletes that come before the next. */
const CHECKS_FOR_PAGE = 8;
const STEPS_AFTER_DELETES = 2;
const MOST_DOUBLINGS = 6;
/** A `capacity` hint gets at most this part of `maxBytes`. */
const HINT_SHARE = 1 / 4;

export class Resizer {
  readonly directories: Directories;
  readonly compactor: Compactor;
  private readonly lease: Lease;
  private readonly pages: Pages;
  private readonly migration: Migration;
  private readonly leastDepth: number;
  private deletesToCheck = 0;
  private failures = 0;

  constructor(
    kernel: Kernel,
    private readonly root: Address,
    private readonly size: Counter,
    private readonly sizing: Sizing,
  ) {
    this.lease = kernel.lease;
    this.pages = new Pages(kernel, sizing);
    this.migration = new Migration(kernel, this.pages);
    this.directories = new Directories(kernel, root, this.migration);
    this.compactor = new Compactor(this.lease, this.directories, this.pages, this.migration);
    this.leastDepth = sizing.hasRecords ? 0 : LEAST_WORD_DEPTH;
  }

  /** Makes the first directory and its pages. */
  initialize(capacity: number): void {
    const { lease, pages, sizing } = this;
    const entries = Math.min(capacity, this.entriesIn(lease.maxBytes * HINT_SHARE));
    const depth = this.depthFor(entries);
    const room = sizing.roomy(NOTHING, false, sizing.expecting(entries / 2 ** depth));
    const directory = this.directories.allocate(depth);
    if (directory === NULL) throw lease.outOfMemory();
    const made: Pointer[] = [];
    for (let index = 0; index < 2 ** depth; index++) {
      const page = pages.make(room);
      if (page === NULL) {
        for (const block of [...made, directory]) lease.free(block);
        throw lease.outOfMemory();
      }
      this.migration.publish(cellAt(directory, index), NULL, page);
      made.push(page);
    }
    lease.words[this.root + FLOOR] = entries > 0 ? depth : 0;
    Atomics.store(lease.words, this.root + HEAD, directory);
  }

  capacity(): number {
    this.directories.load();
    return this.capacityAt(this.directories.latestDepth());
  }

  /**
   * Replaces the page that has the hash, if that is still `page`, by one with room for `least`.
   * It may do nothing, and voids the caller's pointers.
   * @throws OutOfMemoryError
   */
  rebuild(hash: number, page: Pointer, least: Load): void {
    const { directories, lease } = this;
    const { generation } = lease;
    directories.load();
    if (directories.next === NULL && this.dueDepth() > directories.latestDepth() && !lease.tight) {
      directories.startResize(directories.latestDepth() + 1);
      directories.load();
    }
    // After a refresh, `page` may have been freed and its address given to another page.
    if (lease.generation !== generation) return;
    if (this.rebuildLoaded(hash, page, least) === NO_MEMORY) throw lease.outOfMemory();
  }

  /** Follows a write that needed `rebuild`. Never runs out of memory, and voids the caller's pointers. */
  afterRebuild(hash: number): void {
    if (this.lease.tight) this.compactor.leaveReserve(hash);
    else this.sweep(STEPS_AFTER_REBUILD, NOTHING);
  }

  /** Follows deletes, on the same terms. */
  afterDeletes(count: number): void {
    this.deletesToCheck -= count;
    if (this.deletesToCheck <= 0) this.checkForShrinking();
  }

  reserve(entries: number, keyBytes?: number): void {
    const { lease, directories, sizing } = this;
    const depth = this.depthFor(entries);
    directories.load();
    const missing = entries - Math.max(this.size.sum(), 0);
    const isLonger = depth > directories.latestDepth();
    if (isLonger && missing > this.entriesIn(lease.room())) throw lease.outOfMemory();
    const floor = Atomics.load(lease.words, this.root + FLOOR);
    Atomics.store(lease.words, this.root + FLOOR, Math.max(floor, depth));
    const expected = sizing.expecting(Math.max(missing, 0) / 2 ** depth, keyBytes);
    let hasMemory = this.sweep(Infinity, NOTHING);
    while (hasMemory && directories.latestDepth() < depth) {
      const next = directories.latestDepth() + 1;
      hasMemory =
        directories.startResize(next) && this.sweep(Infinity, next === depth ? expected : NOTHING);
    }
    if (hasMemory) return;
    Atomics.store(lease.words, this.root + FLOOR, floor);
    throw lease.outOfMemory();
  }

  /** Halves the directory for as long as that is due and memory allows, and refits the last pages. */
  shrinkToFit(): void {
    const { lease } = this;
    Atomics.store(lease.words, this.root + FLOOR, 0);
    // The last few freed blocks lie all over a full arena, and leave no gap for a new page.
    lease.reclaim();
    this.directories.load();
    // Finishing a doubling and then every halving takes at most two steps for each unit.
    this.shrink(4 * 2 ** this.directories.latestDepth() + MOST_DEPTH);
    this.compactor.compact();
  }

  private rebuildLoaded(hash: number, page: Pointer, least: Load): Outcome {
    const { directories } = this;
    const { head, next } = directories;
    const cell = directories.cellFor(hash);
    const found = directories.read(cell);
    if (untag(found) !== page) return AGAIN;
    if (next !== NULL && cell === directories.cellIn(head, hash)) {
      const outcome = directories.moveHash(hash, least);
      if (outcome !== NO_MEMORY || found !== page) return outcome;
    }
    // A cell that is sealed by a resize that began after `load`.
    if (found !== page) return AGAIN;
    return this.migration.replace(cell, page, this.pages.makeFor([page], 0, least));
  }

  private checkForShrinking(): void {
    const interval = this.size.spacing(Math.ceil(this.sizing.pageEntries / CHECKS_FOR_PAGE));
    // A batch may have made the deletes of several checks.
    const checks = 1 + Math.floor(-this.deletesToCheck / interval);
    this.deletesToCheck = interval;
    // Searching a full arena is slow, so after each failure the wait is twice as long.
    if (this.shrink(checks * STEPS_AFTER_DELETES)) this.failures = 0;
    else this.deletesToCheck <<= Math.min(++this.failures, MOST_DOUBLINGS);
  }

  /** Does up to so many steps towards a directory that suits the size. False if memory ran out. */
  private shrink(steps: number): boolean {
    const { directories, lease } = this;
    for (let step = 0; step < steps; step++) {
      directories.load();
      if (directories.next === NULL) {
        if (!this.isSparse()) break;
        if (!this.withRoom(() => this.startHalving())) return false;
      } else if (lease.tight && !this.isSparse() && this.isDoubling()) break;
      if (!this.withRoom(() => this.sweep(1, NOTHING))) return false;
    }
    return true;
  }

  /** Each page that is replaced gives room for the next, but only once it has been reclaimed. */
  private withRoom(attempt: () => boolean): boolean {
    if (attempt()) return true;
    this.lease.reclaim();
    if (attempt()) return true;
    this.compactor.compact();
    this.lease.reclaim();
    return attempt();
  }

  private isSparse(): boolean {
    return this.dueDepth() < this.directories.latestDepth();
  }

  private isDoubling(): boolean {
    return this.directories.latestDepth() > this.directories.depthOf(this.directories.head);
  }

  /** False if there is no memory for it. */
  private startHalving(): boolean {
    const { directories, lease } = this;
    directories.load();
    if (directories.next !== NULL || !this.isSparse()) return true;
    const before = lease.useReserve;
    lease.useReserve = true;
    try {
      return directories.startResize(directories.latestDepth() - 1);
    } finally {
      lease.useReserve = before;
    }
  }

  /** Does up to so many steps of any resize, and leaves the head loaded. False if memory ran out. */
  private sweep(steps: number, least: Load): boolean {
    const { directories } = this;
    let outcome: Outcome = DONE;
    directories.load();
    for (let step = 0; step < steps && directories.next !== NULL && outcome !== NO_MEMORY; step++) {
      outcome = directories.sweep(least);
      directories.load();
    }
    return outcome !== NO_MEMORY;
  }

  private dueDepth(): number {
    const depth = this.directories.latestDepth();
    const size = this.size.sum();
    const { words } = this.lease;
    const floor = Atomics.load(words, this.root + FLOOR);
    if (floor !== 0 && size >= this.capacityAt(floor) * FILLED) {
      Atomics.compareExchange(words, this.root + FLOOR, floor, 0);
    }
    if (size >= this.capacityAt(depth)) return Math.min(depth + 1, MOST_DEPTH);
    const isSparse = size * SHRINK_RATIO < this.capacityAt(depth);
    return isSparse && depth > Math.max(floor, this.leastDepth) ? depth - 1 : depth;
  }

  private capacityAt(depth: number): number {
    return 2 ** depth * this.sizing.pageEntries;
  }

  private depthFor(entries: number): number {
    const depth = Math.ceil(Math.log2(entries / this.sizing.pageEntries));
    return Math.min(Math.max(depth, this.leastDepth), MOST_DEPTH);
  }

  /** About how many entries pages of so many bytes would hold. */
  private entriesIn(bytes: number): number {
    const { pageEntries } = this.sizing;
    return Math.floor((bytes / (4 * wordsFor(this.sizing.expecting(pageEntries)))) * pageEntries);
  }
}
