/**
 * An array of mutexes that outlive their holders. Each is Drepper's three-state futex lock, with the
 * holder's slot for "locked". Recovery marks a dead holder's locks as abandoned, and the next thread
 * to take one first runs the table's repair.
 *
 * They are neither fair nor reentrant. A thread abandons any that it still holds when its lease ends,
 * or when it turns to another array, so an idle slot holds none.
 */

import type { Lease } from '../lease/lease';
import { type Address, NULL, type Pointer, untag } from '../memory/pointer';
import { abandon } from '../recovery/lock-recovery';
import {
  ABANDONED,
  AWAITED,
  FREE,
  firstLineOf,
  HOLDER,
  LAST_LOCKS,
  LINE_WORDS,
  LOCK_COUNT,
  LOCK_DATA,
} from '../recovery/lock-words';
import { Waiter } from './waiter';

/** Makes what a lock guards whole again. Runs with the lock held, and again if it is cut short. */
export type Repair = (index: number) => void;

export class Mutexes {
  /** Never freed once a lock has been taken, because recovery may read it at any later time. */
  block: Pointer = NULL;
  protected readonly waiter: Waiter;
  private firstLine: Address = NULL;

  /** `cell` is a permanent word that names the array, or will after `initialize`. */
  constructor(
    protected readonly lease: Lease,
    private readonly cell: Address,
    private readonly count: number,
    timeoutMs: number,
    private readonly repair: Repair,
  ) {
    this.waiter = new Waiter(lease, timeoutMs);
    // Plain: set before the table's handle exists.
    this.useBlock(lease.words[cell]);
  }

  /**
   * Makes the array, before any other thread knows of `cell`.
   * @throws OutOfMemoryError
   */
  initialize(): void {
    const { lease, count } = this;
    lease.enter();
    const block = lease.tryAllocateZeroed((count + 1) * LINE_WORDS);
    if (block === NULL) throw lease.outOfMemory();
    lease.words[block + LOCK_COUNT] = count;
    lease.words[this.cell] = block;
    this.useBlock(block);
  }

  /** LOCK_DATA_WORDS words on the lock's cache line, zero at first, for the table's own use. */
  dataOf(index: number): Address {
    return this.lineOf(index) + LOCK_DATA;
  }

  /**
   * Enters the lease and takes the lock. If it has to wait, the thread's pointers are void.
   * @throws LockTimeoutError
   */
  lock(index: number): void {
    this.enter();
    if (this.take(index)) return;
    this.waiter.begin();
    this.contend(index);
  }

  /** Enters the lease, and takes the lock if no thread holds it. */
  tryLock(index: number): boolean {
    this.enter();
    if (this.takeIfFree(index)) return true;
    this.lease.locking--;
    return false;
  }

  unlock(index: number): void {
    this.free(index);
    this.lease.locking--;
  }

  protected free(index: number): void {
    const { words } = this.lease;
    const at = this.lineOf(index) + HOLDER;
    if ((Atomics.exchange(words, at, FREE) & AWAITED) !== 0) Atomics.notify(words, at, 1);
  }

  protected lineOf(index: number): Address {
    return this.firstLine + index * LINE_WORDS;
  }

  /** Starts a call for a lock: enters the lease, and tells recovery where to look. */
  protected enter(): void {
    const { lease } = this;
    lease.enter();
    const { words, slot } = lease;
    // Plain: only the slot's owner touches this word.
    if (words[slot + LAST_LOCKS] !== this.block) {
      lease.abandonLocks();
      words[slot + LAST_LOCKS] = this.block;
    }
    lease.locking++;
  }

  /** Takes the lock if it is free and needs no repair. */
  protected take(index: number): boolean {
    const { words, slot } = this.lease;
    return Atomics.compareExchange(words, this.lineOf(index) + HOLDER, FREE, slot) === FREE;
  }

  protected takeIfFree(index: number): boolean {
    return this.take(index) || this.takeFrom(index, ABANDONED, this.lease.slot);
  }

  /** Takes the lock, within a wait that has begun. */
  protected contend(index: number): void {
    const { lease, waiter } = this;
    const at = this.lineOf(index) + HOLDER;
    let mine = lease.slot;
    for (;;) {
      const seen = Atomics.load(lease.words, at);
      if (untag(seen) === NULL) {
        if (this.takeFrom(index, seen, mine)) return;
      } else if (!waiter.keepsSpinning() && this.markAwaited(at, seen)) {
        waiter.park(at, seen | AWAITED, untag(seen));
        // An unlock wakes one thread, which so takes on the duty to wake the next.
        mine |= AWAITED;
      }
    }
  }

  /** Asks for a wake-up when the word changes. False if it already has. */
  protected markAwaited(at: Address, seen: number): boolean {
    return Atomics.compareExchange(this.lease.words, at, seen, seen | AWAITED) === seen;
  }

  protected restore(index: number): void {
    this.repair(index);
  }

  private takeFrom(index: number, seen: number, mine: number): boolean {
    const { lease } = this;
    const line = this.lineOf(index);
    if (Atomics.compareExchange(lease.words, line + HOLDER, seen, mine) !== seen) return false;
    if (seen === FREE) return true;
    try {
      lease.cover();
      this.restore(index);
    } catch (error) {
      abandon(lease.words, line);
      throw error;
    }
    return true;
  }

  private useBlock(block: Pointer): void {
    this.block = block;
    this.firstLine = firstLineOf(block);
  }
}
