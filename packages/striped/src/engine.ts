/**
 * The lock-based hash sets of Herlihy and Shavit, as in Fetzer's slides on concurrent hashing.
 *
 * An operation holds one lock, and linearizes while it does. A resize holds only the lock of its own
 * stripe. So no thread ever waits with a lock held, and there is no order of locks to keep.
 */
import {
  type Engine,
  type EngineContext,
  type EntrySink,
  type EntryVisitor,
  type Operation,
  SCAN_END,
  type Shortcut,
} from '@threadhash/collection';
import type { Bucket } from '@threadhash/fset';
import {
  type Address,
  type BlockVisitor,
  type Counter,
  type Lease,
  NULL,
  OutOfMemoryError,
} from '@threadhash/shared-mem';
import { Buckets } from './buckets';
import { ARRAY, bucketsOf, CELLS, NEW_ARRAY, nodeAt, OLD_ARRAY, RESERVED, SHIFT } from './layout';
import { Nodes } from './nodes';
import type { Settings } from './options';
import { Policy } from './policy';
import { Resizer } from './resizer';
import { StripedShortcut } from './shortcut';
import { Stripes } from './stripes';

/** A step of a scan takes one bucket for about this many entries that are wanted. */
const ENTRIES_IN_BUCKET = 3;
const USUALLY_WANTED = 24;
/** A `capacity` hint gets about one bucket for this much of `maxBytes`, at most. */
const HINT_BYTES_FOR_BUCKET = 256;
/** A stripe with this much of its share has had the entries that a reservation announced. */
const FILLED = 3 / 4;
/** In a small table, a few entries meet in one stripe by chance. */
const FILLED_MARGIN = 2;
/** Shrinking takes memory, which the stripes that come later may be the ones to give back. */
const SHRINK_PASSES = 2;

export class StripedEngine implements Engine {
  /** Keeps reads that only start a cache miss from being optimized away. */
  protected touched = 0;
  private readonly lease: Lease;
  private readonly size: Counter;
  private readonly entryBytes: number;
  private readonly hasBlobs: boolean;
  private readonly stripes: Stripes;
  private readonly policy: Policy;
  private readonly nodes: Nodes;
  private readonly buckets: Buckets;
  private readonly resizer: Resizer;

  constructor(context: EngineContext, bucket: Bucket, settings: Settings) {
    this.lease = context.lease;
    this.size = context.size;
    this.entryBytes = context.format.width * Int32Array.BYTES_PER_ELEMENT;
    this.hasBlobs = context.format.keyBoxed || context.format.valueBoxed;
    this.stripes = new Stripes(context, settings, (stripe) => this.buckets.repair(stripe));
    this.policy = new Policy(settings);
    this.nodes = new Nodes(context, bucket, this.stripes.isOptimistic);
    this.buckets = new Buckets(context, this.stripes, this.nodes, this.policy.threshold);
    this.resizer = new Resizer(
      this.lease,
      this.buckets,
      this.policy,
      Math.max(this.stripes.bits, 2),
    );
  }

  shortcut(): Shortcut | undefined {
    const { lease, stripes, nodes, buckets, resizer, size } = this;
    if (!nodes.arePlainArrays) return undefined;
    return new StripedShortcut(lease, stripes, nodes, buckets, resizer, size);
  }

  initialize(capacity: number): void {
    const { lease, policy } = this;
    const { locks } = this.stripes;
    const entries = Math.min(capacity, policy.capacityOf(lease.maxBytes / HINT_BYTES_FOR_BUCKET));
    locks.initialize();
    let index = 0;
    try {
      for (; index < this.stripes.count; index++) {
        const array = this.buckets.allocateArray(policy.shiftFor(entries));
        lease.words[locks.dataOf(index) + ARRAY] = array;
        lease.words[locks.dataOf(index) + RESERVED] = this.filledAt(entries);
      }
    } catch (error) {
      while (--index >= 0) lease.free(lease.words[locks.dataOf(index) + ARRAY]);
      lease.free(locks.block);
      throw error;
    }
  }

  /** The slides' contains. */
  find(op: Operation): boolean {
    const { buckets } = this;
    const index = this.stripes.indexOf(op.hash);
    if (this.stripes.isOptimistic) {
      const array = this.stripes.loadArray(index);
      if (buckets.contains(array, buckets.loadNode(array, op.hash), op)) return true;
    }
    const stripe = this.stripes.lockRead(index);
    try {
      const { words } = this.lease;
      const array = words[stripe + ARRAY];
      return buckets.contains(array, nodeAt(words, buckets.cellOf(words, array, op.hash)), op);
    } finally {
      this.stripes.unlockRead(index);
    }
  }

  /** The slides' add and remove, and the resize that may follow. */
  write(op: Operation): void {
    const index = this.stripes.indexOf(op.hash);
    const stripe = this.stripes.lock(index);
    try {
      this.resizer.afterChange(stripe, this.buckets.write(stripe, op));
    } finally {
      this.stripes.unlock(index);
    }
  }

  /** The cursor is the lowest hash, unsigned, that is still to come. */
  scan(cursor: number, sink: EntrySink): number {
    const { buckets } = this;
    const index = this.stripes.indexOf(cursor);
    const stripe = this.stripes.lockRead(index);
    try {
      const { words } = this.lease;
      const array = words[stripe + ARRAY];
      const first = buckets.cellOf(words, array, cursor);
      const most = Math.ceil((sink.wanted ?? USUALLY_WANTED) / ENTRIES_IN_BUCKET);
      const end = Math.min(first + most, array + CELLS + bucketsOf(words, array));
      // A tight loop lets the cache misses of the nodes overlap.
      let touched = 0;
      for (let cell = first; cell < end; cell++) touched ^= words[Math.max(words[cell], NULL)];
      this.touched = touched & 1;
      for (let cell = first; this.hasBlobs && cell < end; cell++) {
        this.nodes.prefetchBlobs(nodeAt(words, cell));
      }
      for (let cell = first; cell < end; cell++) {
        const range = buckets.rangeAt(index, array, cell - array - CELLS);
        // After a shrink, the cursor may lie inside the first bucket.
        this.nodes.giveFrom(cursor, nodeAt(words, cell), range, sink);
      }
      const shift = words[array + SHIFT] - this.stripes.bits;
      const next = (((cursor >>> shift) + end - first) << shift) >>> 0;
      return next === 0 ? SCAN_END : next;
    } finally {
      this.stripes.unlockRead(index);
    }
  }

  /** Takes no lock, so that `stats` works while a dead thread holds one. */
  capacity(): number {
    let buckets = 0;
    for (let index = 0; index < this.stripes.count; index++) {
      const array = this.stripes.loadArray(index);
      buckets += bucketsOf(this.lease.words, array);
    }
    return Math.floor(this.policy.capacityOf(buckets));
  }

  reserve(entries: number): void {
    const { lease } = this;
    const shift = this.policy.shiftFor(entries);
    const arrayBytes = this.stripes.count * 2 ** (32 - shift) * Int32Array.BYTES_PER_ELEMENT;
    if (entries * this.entryBytes + arrayBytes > lease.maxBytes) throw lease.outOfMemory();
    try {
      this.stripes.changeEach((stripe) =>
        this.resizer.reserve(stripe, shift, this.filledAt(entries)),
      );
    } catch (error) {
      // The stripes that did grow must not keep what little memory there is.
      if (error instanceof OutOfMemoryError) this.shrinkToFit();
      throw error;
    }
  }

  clear(deleteAll: () => void): void {
    deleteAll();
    this.shrinkToFit();
  }

  /** The reads are plain and unprotected, and what they give is only a guess. */
  prefetch(hashes: Int32Array, count: number, places: Int32Array): void {
    const { words } = this.lease;
    for (let index = 0; index < count; index++) places[index] = this.guessCell(hashes[index]);
    // A loop of its own, short enough for many of its misses to be in flight.
    for (let index = 0; index < count; index++) places[index] = words[places[index]];
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    const { format } = this.nodes;
    visitBlock(this.stripes.locks.block);
    for (let index = 0; index < this.stripes.count; index++) {
      const current = this.stripes.loadArray(index);
      const { words } = this.lease;
      const stripe = this.stripes.at(index);
      // A resize that was cut short keeps both of its arrays until the repair.
      for (const array of new Set([
        current,
        words[stripe + NEW_ARRAY],
        words[stripe + OLD_ARRAY],
      ])) {
        if (array === NULL) continue;
        visitBlock(array);
        for (let bucket = 0; bucket < bucketsOf(words, array); bucket++) {
          const node = nodeAt(words, array + CELLS + bucket);
          format.forEachBlock(node, visitBlock);
          if (array !== current) continue;
          format.forEachEntry(node, visitEntry, this.buckets.rangeAt(index, array, bucket));
        }
      }
    }
  }

  private filledAt(entries: number): number {
    return entries === 0 ? 0 : Math.ceil((entries / this.stripes.count) * FILLED) + FILLED_MARGIN;
  }

  private guessCell(hash: number): Address {
    const { words } = this.lease;
    const array = words[this.stripes.at(this.stripes.indexOf(hash)) + ARRAY];
    if (array + SHIFT >= words.length) return NULL;
    const cell = this.buckets.cellOf(words, array, hash);
    return cell < words.length ? cell : NULL;
  }

  private shrinkToFit(): void {
    for (let pass = 0, stuck = true; stuck && pass < SHRINK_PASSES; pass++) {
      // Retired arrays, and pooled blocks all over a full arena, leave no gap for a smaller array.
      this.lease.reclaim();
      stuck = false;
      this.stripes.changeEach((stripe) => {
        if (!this.resizer.shrinkToFit(stripe)) stuck = true;
      });
    }
  }
}
