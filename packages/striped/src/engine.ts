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
  INSERT,
  type Operation,
  SCAN_END,
} from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  type Lease,
  Mutexes,
  NULL,
  OutOfMemoryError,
  type Pointer,
  ReadWriteLocks,
} from '@threadhash/shared-mem';
import { Buckets } from './buckets';
import {
  ARRAY,
  bucketsOf,
  CELLS,
  LOCKS,
  NEW_ARRAY,
  nodeAt,
  OLD_ARRAY,
  RESERVED,
  SHIFT,
} from './layout';
import type { Settings } from './options';
import { Policy } from './policy';
import { Resizer } from './resizer';

const HASHES = 2 ** 32;
/** An iterator takes the lock once for this many buckets. */
const SCAN_BUCKETS = 8;
/** A `capacity` hint gets about one bucket for this much of `maxBytes`, at most. */
const HINT_BYTES_FOR_BUCKET = 256;
/** A stripe with this much of its share has had the entries that a reservation announced. */
const FILLED = 3 / 4;

export class StripedEngine implements Engine {
  /** Keeps the reads of `prefetch` from being optimized away. */
  protected touched = 0;
  private readonly lease: Lease;
  private readonly stripes: number;
  private readonly stripeBits: number;
  /** Maps a stripe to its lock: 0 where all share the first. */
  private readonly lockMask: number;
  private readonly isOptimistic: boolean;
  private readonly entryBytes: number;
  private readonly locks: Mutexes;
  private readonly readLocks: ReadWriteLocks | undefined;
  private readonly policy: Policy;
  private readonly buckets: Buckets;
  private readonly resizer: Resizer;

  constructor(context: EngineContext, settings: Settings) {
    const { lease, root, format } = context;
    const { locking, stripes, lockTimeoutMs } = settings;
    const Locks = locking === 'read-write' ? ReadWriteLocks : Mutexes;
    this.lease = lease;
    this.stripes = stripes;
    this.stripeBits = 31 - Math.clz32(stripes);
    this.lockMask = locking === 'coarse' ? 0 : stripes - 1;
    this.isOptimistic = locking === 'optimistic';
    this.entryBytes = format.width * Int32Array.BYTES_PER_ELEMENT;
    this.locks = new Locks(lease, root + LOCKS, stripes, lockTimeoutMs, (lock) =>
      this.repair(lock),
    );
    this.readLocks = this.locks instanceof ReadWriteLocks ? this.locks : undefined;
    this.policy = new Policy(settings);
    this.buckets = new Buckets(context, this.stripeBits, this.policy.threshold, this.isOptimistic);
    this.resizer = new Resizer(lease, this.buckets, this.policy, Math.max(this.stripeBits, 2));
  }

  initialize(capacity: number): void {
    const { lease, locks, policy } = this;
    const entries = Math.min(capacity, policy.capacityOf(lease.maxBytes / HINT_BYTES_FOR_BUCKET));
    locks.initialize();
    let index = 0;
    try {
      for (; index < this.stripes; index++) {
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
    const index = this.stripeOf(op.hash);
    if (this.isOptimistic && this.findUnlocked(index, op)) return true;
    const stripe = this.lockRead(index);
    try {
      const { words } = this.lease;
      return buckets.contains(words[buckets.cellOf(words, words[stripe + ARRAY], op.hash)], op);
    } finally {
      this.unlockRead(index);
    }
  }

  /** The slides' add and remove, and the resize that may follow. */
  write(op: Operation): void {
    const index = this.stripeOf(op.hash);
    const stripe = this.lock(index);
    try {
      if (!this.buckets.write(stripe, op)) return;
      if (op.action === INSERT) this.resizer.afterInsert(stripe);
      else this.resizer.afterRemove(stripe);
    } finally {
      this.unlock(index);
    }
  }

  /** The cursor is the lowest hash, unsigned, that is still to come. */
  scan(cursor: number, sink: EntrySink): number {
    const { buckets } = this;
    const index = this.stripeOf(cursor);
    const stripe = this.lockRead(index);
    try {
      const { words } = this.lease;
      const array = words[stripe + ARRAY];
      const first = buckets.cellOf(words, array, cursor);
      const end = Math.min(first + SCAN_BUCKETS, array + CELLS + bucketsOf(words, array));
      // After a shrink, the cursor may lie inside the first bucket.
      const visit = (source: Int32Array, entry: Address): void => {
        if (source[entry] >>> 0 >= cursor) sink.add(source, entry);
      };
      for (let cell = first; cell < end; cell++) {
        buckets.nodes.forEachEntry(nodeAt(words, cell), visit);
      }
      const hashesInBucket = 2 ** (words[array + SHIFT] - this.stripeBits);
      const next = cursor - (cursor % hashesInBucket) + (end - first) * hashesInBucket;
      return next === HASHES ? SCAN_END : next;
    } finally {
      this.unlockRead(index);
    }
  }

  /** Takes no lock, so that `stats` works while a dead thread holds one. */
  capacity(): number {
    let buckets = 0;
    for (let index = 0; index < this.stripes; index++) {
      const array = this.loadArray(index);
      buckets += bucketsOf(this.lease.words, array);
    }
    return Math.floor(this.policy.capacityOf(buckets));
  }

  reserve(entries: number): void {
    const { lease } = this;
    const shift = this.policy.shiftFor(entries);
    const arrayBytes = this.stripes * 2 ** (32 - shift) * Int32Array.BYTES_PER_ELEMENT;
    if (entries * this.entryBytes + arrayBytes > lease.maxBytes) throw lease.outOfMemory();
    try {
      this.forEachStripe((stripe) => this.resizer.reserve(stripe, shift, this.filledAt(entries)));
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

  /** The reads are plain and unprotected, and what they give is never used. */
  prefetch(hashes: Int32Array, count: number): void {
    const { words } = this.lease;
    let touched = 0;
    for (let index = 0; index < count; index++) touched ^= this.guessNode(hashes[index]);
    for (let index = 0; index < count; index++) {
      const node = this.guessNode(hashes[index]);
      if (node >>> 0 < words.length) touched ^= words[node];
    }
    this.touched = touched & 1;
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    const { nodes } = this.buckets;
    visitBlock(this.locks.block);
    for (let index = 0; index < this.stripes; index++) {
      const current = this.loadArray(index);
      const { words } = this.lease;
      const stripe = this.locks.dataOf(index);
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
          nodes.forEachBlock(node, visitBlock);
          if (array === current) nodes.forEachEntry(node, visitEntry);
        }
      }
    }
  }

  /** In two shifts, because one stripe would need a shift of 32. */
  private stripeOf(hash: number): number {
    return (hash >>> 1) >>> (31 - this.stripeBits);
  }

  private filledAt(entries: number): number {
    return Math.ceil((entries / this.stripes) * FILLED);
  }

  /**
   * A hit linearizes at the load of the cell. Even in an array that has been replaced, a cell that
   * still names a node is up to date: all are cleared before the stripe's next write.
   */
  private findUnlocked(index: number, op: Operation): boolean {
    const { lease, buckets } = this;
    const array = this.loadArray(index);
    const { words } = lease;
    const node = Atomics.load(words, buckets.cellOf(words, array, op.hash));
    return lease.isCurrent() && buckets.contains(node, op);
  }

  /** A stripe's array, protected by the era rather than the lock. Lock-free. */
  private loadArray(index: number): Pointer {
    const { lease } = this;
    lease.enter();
    for (; ; lease.refresh()) {
      const array = Atomics.load(lease.words, this.locks.dataOf(index) + ARRAY);
      if (lease.isCurrent()) return array;
    }
  }

  private guessNode(hash: number): Pointer {
    const { words } = this.lease;
    const array = words[this.locks.dataOf(this.stripeOf(hash)) + ARRAY];
    if (array + SHIFT >= words.length) return NULL;
    const cell = this.buckets.cellOf(words, array, hash);
    return cell < words.length ? words[cell] : NULL;
  }

  private lock(index: number): Address {
    this.locks.lock(index & this.lockMask);
    return this.enterStripe(index);
  }

  private unlock(index: number): void {
    this.locks.unlock(index & this.lockMask);
  }

  private lockRead(index: number): Address {
    if (this.readLocks === undefined) return this.lock(index);
    this.readLocks.lockRead(index);
    return this.enterStripe(index);
  }

  private unlockRead(index: number): void {
    if (this.readLocks === undefined) this.unlock(index);
    else this.readLocks.unlockRead();
  }

  /** The lock protects the stripe's blocks. The era check renews the view, and unpins garbage. */
  private enterStripe(index: number): Address {
    if (!this.lease.isCurrent()) this.lease.refresh();
    return this.locks.dataOf(index);
  }

  private forEachStripe(change: (stripe: Address) => void): void {
    for (let index = 0; index < this.stripes; index++) {
      const stripe = this.lock(index);
      try {
        change(stripe);
      } finally {
        this.unlock(index);
      }
    }
  }

  private shrinkToFit(): void {
    // The last few freed blocks lie all over a full arena, and leave no gap for a smaller array.
    this.lease.reclaim();
    this.forEachStripe((stripe) => this.resizer.shrinkToFit(stripe));
  }

  private repair(lock: number): void {
    for (let index = lock; index < this.stripes; index += this.lockMask + 1) {
      this.buckets.repair(this.locks.dataOf(index));
    }
  }
}
