/**
 * A count that many threads change without sharing a cache line. Each slot has a shard of its own.
 *
 *   counter: | FIRST_SHARD | UNSHARDED |
 *   shard:   | header | NEXT_SHARD | SLOT | padding | VALUE | padding |
 *
 * Shards are never freed, and their links are set before they are published. Values wrap at 2^32,
 * which their sum undoes.
 */
import { prepend } from '../memory/atomics';
import { type Address, NULL, type Pointer } from '../memory/pointer';
import type { Lease } from './lease';

/** The words, zero at first, that a counter needs in its owner's block. */
export const COUNTER_WORDS = 2;
const FIRST_SHARD = 0;
/** Takes the changes of threads that found no memory for a shard. */
const UNSHARDED = 1;

const NEXT_SHARD = 2;
const SLOT = 3;
const VALUE = 16;
const SHARD_WORDS = 32;
const SHARDS_FOR_WRITE_SHIFT = 1;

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
    if (this.slot === this.lease.slot || this.findShard()) {
      // Plain: only the slot's owner writes here.
      this.lease.words[this.shard + VALUE] += delta;
    } else {
      Atomics.add(this.lease.words, this.address + UNSHARDED, delta);
    }
  }

  /** Plain reads: the sum holds every change that happened before the call, and maybe others. */
  sum(): number {
    let sum = Atomics.load(this.lease.words, this.address + UNSHARDED);
    let shards = 0;
    for (let shard = this.firstShard(); shard !== NULL; shard = this.nextShard(shard)) {
      sum = (sum + this.lease.words[shard + VALUE]) | 0;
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
