/**
 * Spreads a migration over the writers, for the buckets that no write reaches by itself. Units are
 * first handed out by a counter. A second pass goes over them all in order, and so completes those
 * of a thread that stalled or died.
 */
import { type Lease, NULL } from '@threadhash/shared-mem';
import type { BucketArray } from './bucket-array';
import { DONE_UNITS, NEXT_UNIT, PRED } from './hnode';
import type { Migration } from './migration';

const UNITS_IN_STEP = 32;
const UNITS_IN_CHECK = 128;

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
    const first = Atomics.add(lease.words, counter, UNITS_IN_STEP);
    let units = migration.units(array.head, pred);
    for (let unit = first; unit < Math.min(first + UNITS_IN_STEP, units); unit++) {
      if (migration.initBucket(array.head, pred, unit) && lease.isCurrent()) continue;
      // The head may be another by now, which is harmless: any of its units can be migrated.
      array.restart();
      pred = array.loadHead() ? array.predOfHead() : NULL;
      if (pred === NULL) return;
      units = migration.units(array.head, pred);
    }
    // A small array is done in one step.
    if (units <= UNITS_IN_STEP) this.checkUnits();
  }

  /** Moves DONE_UNITS on, and at the end drops the predecessor. */
  private checkUnits(): void {
    const { array, lease, migration } = this;
    const { head } = array;
    const pred = array.predOfHead();
    if (pred === NULL) return;
    const units = migration.units(head, pred);
    const first = Atomics.load(lease.words, head + DONE_UNITS);
    const end = Math.min(first + UNITS_IN_CHECK, units);
    let unit = first;
    while (unit < end && migration.initBucket(head, pred, unit)) unit++;
    if (unit < units) Atomics.compareExchange(lease.words, head + DONE_UNITS, first, unit);
    else if (Atomics.compareExchange(lease.words, head + PRED, pred, NULL) === pred)
      lease.retire(pred);
  }
}
