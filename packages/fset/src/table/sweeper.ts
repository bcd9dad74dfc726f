/**
 * Spreads a migration over the writers, for the buckets that no write reaches by itself. Units are
 * handed out by a counter, and DONE_UNITS follows it for as long as they are finished in order. If
 * it falls behind, a second pass goes over the rest, and so completes those of a thread that stalled
 * or died.
 */
import { type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import type { BucketArray } from './bucket-array';
import { DONE_UNITS, NEXT_UNIT, PRED } from './hnode';
import type { Migration } from './migration';

const UNITS_IN_STEP = 32;
const UNITS_IN_CHECK = 128;
const TRIES_IN_STEP = 4;

export class Sweeper {
  constructor(
    private readonly lease: Lease,
    private readonly array: BucketArray,
    private readonly migration: Migration,
  ) {}

  /** Leaves `array.head` with no predecessor. */
  finish(): void {
    const { array } = this;
    for (array.latestHead(); array.predOfHead() !== NULL; array.latestHead()) this.checkUnits();
  }

  /** Does a bounded share of the head's migration. Voids the caller's pointers. */
  step(): void {
    const { array, lease, migration } = this;
    let pred = array.predOfHead();
    const counter = array.head + NEXT_UNIT;
    if (pred === NULL || Atomics.load(lease.words, counter) >= migration.units(array.head, pred)) {
      this.checkUnits();
      return;
    }
    let first = Atomics.add(lease.words, counter, UNITS_IN_STEP);
    const end = first + UNITS_IN_STEP;
    // Retiring the old buckets moves the era, so a step often takes more than one try.
    for (let tries = 0; tries < TRIES_IN_STEP; tries++) {
      first = this.migrate(pred, first, end);
      if (first === end) return;
      // The head may be another by now, which is harmless: any of its units can be migrated.
      array.restart();
      pred = array.loadHead() ? array.predOfHead() : NULL;
      if (pred === NULL) return;
    }
  }

  private checkUnits(): void {
    const pred = this.array.predOfHead();
    if (pred === NULL) return;
    const first = Atomics.load(this.lease.words, this.array.head + DONE_UNITS);
    this.migrate(pred, first, first + UNITS_IN_CHECK);
  }

  /**
   * Migrates those of the units that exist, moves DONE_UNITS on if it stands at `first`, and at the
   * last unit drops the predecessor. Returns `end`, or the unit at which the era moved.
   */
  private migrate(pred: Pointer, first: number, end: number): number {
    const { lease, migration } = this;
    const { head } = this.array;
    const units = migration.units(head, pred);
    if (first >= units) return end;
    const stop = Math.min(end, units);
    const reached = migration.initBuckets(head, pred, first, stop);
    if (reached < units) {
      Atomics.compareExchange(lease.words, head + DONE_UNITS, first, reached);
    } else if (Atomics.load(lease.words, head + DONE_UNITS) >= first) {
      if (Atomics.compareExchange(lease.words, head + PRED, pred, NULL) === pred)
        lease.retire(pred);
    }
    return reached === stop ? end : reached;
  }
}
