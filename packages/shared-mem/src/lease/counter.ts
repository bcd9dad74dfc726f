/**
 * A count that many threads change without sharing a cache line. Each slot has a shard of its own.
 *
 *   counter: | FIRST_SHARD | a tally for threads that found no memory for a shard |
 *   shard:   | header | NEXT_SHARD | SLOT | padding | tally | padding |
 *   tally:   | ADDED | REMOVED |
 *
 * Shards are never freed, and their links are set before they are published. Both words of a tally
 * only rise. They wrap at 2^32, which their difference undoes.
 */
import { prepend } from '../memory/atomics';
import { type Address, NULL, type Pointer } from '../memory/pointer';
import type { Lease } from './lease';

/** The words, zero at first, that a counter needs in its owner's block. */
export const COUNTER_WORDS = 3;
const FIRST_SHARD = 0;
const UNSHARDED = 1;

const ADDED = 0;
const REMOVED = 1;

const NEXT_SHARD = 2;
const SLOT = 3;
const TALLY = 16;
const SHARD_WORDS = 32;
const SHARDS_FOR_WRITE_SHIFT = 1;
/** A thread is seldom descheduled in each of so many short reads. */
const READ_ATTEMPTS = 3;

const fieldFor = (delta: number): number => (delta < 0 ? REMOVED : ADDED);

export class Counter {
  private slot: Address = NULL;
  private shard: Pointer = NULL;
  private shards = 0;

  constructor(
    private readonly lease: Lease,
    private readonly address: Address,
  ) {}

  /** Needs the lease. May allocate, but never throws. */
  add(delta: number): void {
    const cell = this.cellFor(delta);
    // Plain: only the slot's owner writes here.
    if (cell !== NULL) this.lease.words[cell] += Math.abs(delta);
    else Atomics.add(this.lease.words, this.address + UNSHARDED + fieldFor(delta), Math.abs(delta));
  }

  /**
   * This thread's own word for changes with the sign of `delta`, or NULL if it has no shard. Adding
   * 1 to the word counts one addition or one removal, for as long as the thread keeps its slot.
   * Needs the lease. May allocate, but never throws.
   */
  cellFor(delta: number): Address {
    const hasShard = this.slot === this.lease.slot || this.findShard();
    return hasShard ? this.shard + TALLY + fieldFor(delta) : NULL;
  }

  /**
   * Never more than the count was at some moment of the call, and exact if nothing changes it
   * meanwhile. The additions are totalled before the removals, so a reader that is held up between
   * two shards errs downwards. It then tries again, and keeps its highest result.
   * For use between operations: it voids the thread's pointers.
   */
  read(): number {
    this.lease.keepUp();
    let best = -Infinity;
    let removedBefore = this.total(REMOVED);
    for (let attempt = 0; attempt < READ_ATTEMPTS; attempt++) {
      const added = this.total(ADDED);
      const removed = this.total(REMOVED);
      const removedMeanwhile = (removed - removedBefore) >>> 0;
      best = Math.max(best, ((added - removedBefore) | 0) - removedMeanwhile);
      if (removedMeanwhile === 0) break;
      removedBefore = removed;
    }
    return best;
  }

  /**
   * A quick estimate, for deciding on a resize. Plain reads: it holds every change that happened
   * before the call and any of those made during it, so it can be too high as well as too low.
   */
  sum(): number {
    let sum = this.netOf(this.address + UNSHARDED);
    let shards = 0;
    for (let shard = this.firstShard(); shard !== NULL; shard = this.nextShard(shard)) {
      sum = (sum + this.netOf(shard + TALLY)) | 0;
      shards++;
    }
    this.shards = shards;
    return sum;
  }

  /** The writes to leave between sums: `wanted`, or more if very many threads have had a shard. */
  spacing(wanted: number): number {
    return Math.max(wanted, this.shards >> SHARDS_FOR_WRITE_SHIFT) | 0;
  }

  forEachBlock(visit: (block: Pointer) => void): void {
    for (let shard = this.firstShard(); shard !== NULL; shard = this.nextShard(shard)) visit(shard);
  }

  /** Atomic loads, so that one pass over the shards comes wholly before the next. */
  private total(field: number): number {
    let total = Atomics.load(this.lease.words, this.address + UNSHARDED + field);
    for (let shard = this.firstShard(); shard !== NULL; shard = this.nextShard(shard)) {
      total = (total + Atomics.load(this.lease.words, shard + TALLY + field)) | 0;
    }
    return total;
  }

  private netOf(tally: Address): number {
    const { words } = this.lease;
    return (words[tally + ADDED] - words[tally + REMOVED]) | 0;
  }

  private firstShard(): Pointer {
    const shard = Atomics.load(this.lease.words, this.address + FIRST_SHARD);
    this.lease.cover();
    return shard;
  }

  private nextShard(shard: Pointer): Pointer {
    return this.lease.words[shard + NEXT_SHARD];
  }

  private findShard(): boolean {
    const { lease } = this;
    let shard = this.firstShard();
    while (shard !== NULL && lease.words[shard + SLOT] !== lease.slot)
      shard = this.nextShard(shard);
    if (shard === NULL && !lease.tight) shard = this.addShard();
    if (shard === NULL) return false;
    this.slot = lease.slot;
    this.shard = shard;
    return true;
  }

  /** Retries at most once for each other slot. */
  private addShard(): Pointer {
    const shard = this.lease.tryAllocateZeroed(SHARD_WORDS);
    if (shard === NULL) return NULL;
    const { words, slot } = this.lease;
    words[shard + SLOT] = slot;
    prepend(words, this.address + FIRST_SHARD, shard, NEXT_SHARD);
    return shard;
  }
}
