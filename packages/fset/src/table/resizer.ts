/**
 * Replaces the bucket array when the policy says so. Writers then migrate a few units each, well
 * before the next resize is due.
 */
import type { EngineContext } from '@threadhash/collection';
import {
  type Address,
  type Counter,
  type Lease,
  NULL,
  OutOfMemoryError,
  type Pointer,
} from '@threadhash/shared-mem';
import type { FSet } from '../freezable/fset';
import type { BucketArray } from './bucket-array';
import { bucketsFor, CELLS, FLOOR, HEAD, MAX_SHIFT, PRED, RESIZE_WISHES, SHIFT } from './hnode';
import { LoadGauge } from './load-gauge';
import { isSparse, type ResizePolicy } from './resize-policy';
import type { Sweeper } from './sweeper';

/** Whatever the policy says: with equal hashes, no number of buckets makes them shorter. */
const MOST_BUCKETS_FOR_ENTRY = 16;
/** A table this full has had the entries that its `capacity` or `reserve` announced. */
const FILLED = 3 / 8;
/** Summing the size reads other threads' cache lines, so large tables do it this seldom. */
const MOST_WRITES_BETWEEN_CHECKS = 256;
const CHECKS_FOR_CAPACITY = 16;
const WRITES_BETWEEN_STEPS = 4;
/** An array of 2^n times this many buckets is allocated at one wish in 2^n. */
const WISH_SHIFT = 11;
/** A `capacity` hint gets at most one bucket for this much of `maxBytes`. */
const HINT_BYTES_FOR_BUCKET = 128;
/**
 * The most that splitting a bucket adds: two cells, a node's header and an FSet object. A growth that
 * cannot finish would take the room that later deletes make, so buckets get longer instead.
 */
const SPLIT_BYTES = 40;

export class Resizer {
  private readonly lease: Lease;
  private readonly root: Address;
  private readonly size: Counter;
  private readonly entryBytes: number;
  private readonly maxLoad: number;
  private readonly gauge: LoadGauge;
  private countdown = 0;

  constructor(
    context: EngineContext,
    private readonly fset: FSet,
    private readonly array: BucketArray,
    private readonly sweeper: Sweeper,
    private readonly policy: ResizePolicy,
  ) {
    this.maxLoad = policy.maxLoad;
    this.gauge = new LoadGauge(context.size, fset, array);
    this.lease = context.lease;
    this.root = context.root;
    this.size = context.size;
    this.entryBytes = context.format.width * Int32Array.BYTES_PER_ELEMENT;
  }

  /** Makes the first HNode. */
  initialize(capacity: number): void {
    const { lease } = this;
    const most = (lease.maxBytes / HINT_BYTES_FOR_BUCKET) * this.maxLoad;
    const shift = this.shiftFor(Math.min(capacity, most));
    const hnode = this.allocateFilled(shift);
    lease.words[this.root + FLOOR] = capacity > 0 ? bucketsFor(shift) : 0;
    Atomics.store(lease.words, this.root + HEAD, hnode);
  }

  capacity(): number {
    this.array.latestHead();
    return Math.floor(bucketsFor(this.array.shift) * this.maxLoad);
  }

  /**
   * Follows each write that changed the table. Bounded, and voids the caller's pointers. Without the
   * write's `hash`, a policy that asks for the written bucket gets a random one.
   */
  afterWrite(hash?: number): void {
    if (--this.countdown <= 0) this.maintain(hash);
  }

  reserve(entries: number): void {
    const { lease, array } = this;
    const shift = this.shiftFor(entries);
    const arrayBytes = bucketsFor(shift) * Int32Array.BYTES_PER_ELEMENT;
    if (entries * this.entryBytes + arrayBytes > lease.maxBytes) throw lease.outOfMemory();
    const floor = Atomics.load(lease.words, this.root + FLOOR);
    Atomics.store(lease.words, this.root + FLOOR, Math.max(floor, bucketsFor(shift)));
    try {
      for (this.sweeper.finish(); array.shift > shift; this.sweeper.finish()) {
        if (!this.resize(array.head, array.shift - 1)) throw lease.outOfMemory();
      }
    } catch (error) {
      Atomics.store(lease.words, this.root + FLOOR, floor);
      throw error;
    }
  }

  /** Halves the array for as long as it is sparse and memory allows, whatever the policy. */
  shrinkToFit(): void {
    const { lease, array } = this;
    Atomics.store(lease.words, this.root + FLOOR, 0);
    // The last few freed blocks lie all over a full arena, and leave no gap for a smaller array.
    lease.reclaim();
    try {
      for (let halvings = 0; halvings < MAX_SHIFT; halvings++) {
        this.sweeper.finish();
        this.gauge.measure();
        if (array.shift === MAX_SHIFT || !isSparse(this.gauge, this.maxLoad)) return;
        if (this.gauge.buckets <= this.floor() || !this.resize(array.head, array.shift + 1)) return;
      }
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
    }
  }

  private shiftFor(entries: number): number {
    return Math.min(32 - Math.ceil(Math.log2(Math.max(entries / this.maxLoad, 1))), MAX_SHIFT);
  }

  private maintain(hash: number | undefined): void {
    const { array, lease } = this;
    array.restart();
    if (!array.loadHead()) return;
    this.countdown = WRITES_BETWEEN_STEPS;
    // The write is done, so running out of memory here only puts the resize off.
    if (lease.tight || lease.useReserve) return;
    if (array.predOfHead() !== NULL) {
      try {
        this.sweeper.step();
      } catch (error) {
        if (!(error instanceof OutOfMemoryError)) throw error;
      }
      return;
    }
    this.consultPolicy(hash);
  }

  /** For a head with no predecessor. */
  private consultPolicy(hash: number | undefined): void {
    const { array, lease, gauge } = this;
    const { head, shift } = array;
    const { generation } = lease;
    gauge.measure(hash);
    const { buckets } = gauge;
    const interval = (buckets * this.maxLoad) / CHECKS_FOR_CAPACITY;
    this.countdown = this.size.spacing(Math.min(interval, MOST_WRITES_BETWEEN_CHECKS));
    const due = this.dueShift(shift);
    // A policy is the user's code, and may have done something that ended the protection of `head`.
    if (due === shift || gauge.isSpoiled || lease.generation !== generation) return;
    if (due < shift && lease.room() < buckets * SPLIT_BYTES) return;
    // While one thread clears a large array, the others need not each allocate their own. Yet they
    // wait for nobody: should it die, or find no memory, a later wish is granted.
    const wishes = Atomics.add(lease.words, head + RESIZE_WISHES, 1);
    if ((wishes & ((buckets - 1) >>> WISH_SHIFT)) !== 0) return;
    if (this.resize(head, due)) this.countdown = 0;
  }

  private dueShift(shift: number): number {
    const { gauge, policy } = this;
    const { entries, buckets } = gauge;
    const floor = this.floor();
    if (policy.shouldGrow(gauge)) {
      // At the limit it stays as it is: were it to halve, it would double again.
      return 2 * buckets <= entries * MOST_BUCKETS_FOR_ENTRY ? shift - 1 : shift;
    }
    return buckets > floor && shift < MAX_SHIFT && policy.shouldShrink(gauge) ? shift + 1 : shift;
  }

  /** The buckets that are set aside. Lifts that floor once the measured entries have filled them. */
  private floor(): number {
    const { words } = this.lease;
    const floor = Atomics.load(words, this.root + FLOOR);
    if (floor !== 0 && this.gauge.entries >= floor * this.maxLoad * FILLED) {
      Atomics.compareExchange(words, this.root + FLOOR, floor, 0);
    }
    return floor;
  }

  private allocate(shift: number): Pointer {
    const hnode = this.lease.tryAllocateZeroed(CELLS + bucketsFor(shift));
    if (hnode !== NULL) this.lease.words[hnode + SHIFT] = shift;
    return hnode;
  }

  private allocateFilled(shift: number): Pointer {
    const { lease, fset } = this;
    const hnode = this.allocate(shift);
    if (hnode === NULL) throw lease.outOfMemory();
    const first = hnode + CELLS;
    const end = first + bucketsFor(shift);
    let cell = first;
    try {
      for (; cell < end; cell++) {
        const bucket = fset.create();
        lease.words[cell] = bucket;
      }
      return hnode;
    } catch (error) {
      while (--cell >= first) fset.forEachBlock(lease.words[cell], (block) => lease.free(block));
      lease.free(hnode);
      throw error;
    }
  }

  /** The paper's Resize, for a head with no predecessor. False if there is no memory for it. */
  private resize(head: Pointer, shift: number): boolean {
    const { lease } = this;
    const hnode = this.allocate(shift);
    if (hnode === NULL) return false;
    lease.words[hnode + PRED] = head;
    if (Atomics.compareExchange(lease.words, this.root + HEAD, head, hnode) !== head) {
      lease.free(hnode);
    }
    return true;
  }
}
