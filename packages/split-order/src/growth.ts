/**
 * When the directory doubles: once there are more than `maxLoad` entries for each bucket. Writers
 * add the new pages a few at a time, so none of them pays for the whole.
 */
import type { EngineContext } from '@threadhash/collection';
import { type Counter, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import type { Buckets } from './buckets';
import { ADDED, addPage, BITS, NO_ROOM, PAGES, pagesFor, SUCCESSOR } from './directory';
import { ENTRY, MAX_BITS } from './link';
import { RETRY } from './list';

/** Summing the size reads other threads' cache lines, so large tables do it this seldom. */
const MOST_INSERTS_BETWEEN_CHECKS = 256;
const CHECKS_FOR_CAPACITY = 16;
const PAGES_IN_STEP = 4;
const INSERTS_BETWEEN_STEPS = 8;
/** A `capacity` hint gets at most one bucket for this much of `maxBytes`. */
const HINT_BYTES_FOR_BUCKET = 128;

export const FIRST_BITS = 1;

export class Growth {
  private readonly lease: Lease;
  private readonly size: Counter;
  private readonly nodeBytes: number;
  private countdown = 0;

  constructor(
    context: EngineContext,
    private readonly buckets: Buckets,
    private readonly maxLoad: number,
  ) {
    this.lease = context.lease;
    this.size = context.size;
    this.nodeBytes = (ENTRY + context.format.width) * Int32Array.BYTES_PER_ELEMENT;
  }

  bitsForHint(capacity: number): number {
    const most = (this.lease.maxBytes / HINT_BYTES_FOR_BUCKET) * this.maxLoad;
    return this.bitsFor(Math.min(capacity, most));
  }

  /** Voids the caller's pointers. */
  afterInsert(): void {
    if (--this.countdown <= 0) this.resizeCheck();
  }

  /** @throws OutOfMemoryError */
  reserve(entries: number): void {
    const { lease } = this;
    const bits = this.bitsFor(entries);
    const directoryBytes = 2 ** bits * Int32Array.BYTES_PER_ELEMENT;
    if (entries * this.nodeBytes + directoryBytes > lease.maxBytes) throw lease.outOfMemory();
    for (let outcome = this.step(bits); outcome !== undefined; outcome = this.step(bits)) {
      if (outcome === NO_ROOM) throw lease.outOfMemory();
    }
  }

  private bitsFor(entries: number): number {
    const bits = Math.ceil(Math.log2(Math.max(entries / this.maxLoad, 1)));
    return Math.min(Math.max(bits, FIRST_BITS), MAX_BITS);
  }

  private resizeCheck(): void {
    const { lease } = this;
    this.countdown = INSERTS_BETWEEN_STEPS;
    // The insertion is done, so a lack of memory only puts the doubling off.
    if (lease.tight || lease.useReserve) return;
    const outcome = this.step(this.bitsFor(this.size.sum()));
    const interval = (2 ** this.buckets.bits * this.maxLoad) / CHECKS_FOR_CAPACITY;
    const most = outcome === ADDED ? INSERTS_BETWEEN_STEPS : MOST_INSERTS_BETWEEN_CHECKS;
    this.countdown = this.size.spacing(Math.min(interval, most));
  }

  /** Does a bounded share of growing to 2^`wanted` buckets. Undefined if there is nothing to do. */
  private step(wanted: number): number | undefined {
    const { buckets } = this;
    const head = buckets.latestHead();
    if (buckets.bits < wanted) return this.double(head, buckets.bits);
    // A `clear` that was killed leaves two directories in use.
    const successor = Atomics.load(this.lease.words, head + SUCCESSOR);
    if (successor === NULL) return undefined;
    const bits = buckets.bitsOf(successor);
    if (bits === RETRY) return RETRY;
    return bits < wanted ? this.double(successor, bits) : undefined;
  }

  private double(directory: Pointer, bits: number): number {
    const { lease } = this;
    const first = Atomics.load(lease.words, directory + PAGES);
    for (let page = first; page < pagesFor(bits + 1); page++) {
      if (page === first + PAGES_IN_STEP) return ADDED;
      const outcome = addPage(lease, directory, page);
      if (outcome !== ADDED) return outcome;
    }
    Atomics.compareExchange(lease.words, directory + BITS, bits, bits + 1);
    this.buckets.latestHead();
    return ADDED;
  }
}
