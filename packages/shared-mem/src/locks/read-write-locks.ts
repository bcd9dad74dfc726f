/**
 * An array of fair read/write locks. `lock` and `unlock` are the writer's.
 *
 * Exclusion: a writer takes the mutex, then waits until no slot is READING the lock. A reader sets
 * READING in its own slot, then checks that the mutex is free. All four accesses are atomic, so one
 * of the two sees the other. A count of readers could not tell whether a dead thread was in it.
 *
 * Order: a thread that cannot enter at once, or finds a queue, shows a ticket in its slot and waits
 * until no slot shows an earlier one. So a thread that times out or is recovered leaves no gap to
 * skip. Exclusion never rests on a ticket.
 */

import { type Address, NULL, untag } from '../memory/pointer';
import { leaveQueue, stopReading } from '../recovery/lock-recovery';
import {
  AWAITED,
  FREE,
  HOLDER,
  NEXT_TICKET,
  QUEUED,
  READING,
  SERVED,
  TICKET,
} from '../recovery/lock-words';
import { firstSlot, nextSlot } from '../threads/slots';
import { Mutexes } from './mutexes';

export class ReadWriteLocks extends Mutexes {
  private ticketAhead = 0;

  override lock(index: number): void {
    this.enter();
    this.waiter.begin();
    if (this.hasQueue(index) || !this.take(index)) this.takeInTurn(index);
    try {
      this.awaitReaders(index);
    } catch (error) {
      this.unlock(index);
      throw error;
    }
  }

  /**
   * As `lock`, but shared with other readers. A thread holds no other lock meanwhile.
   * @throws LockTimeoutError
   */
  lockRead(index: number): void {
    this.enter();
    const { lease } = this;
    const { slot } = lease;
    const line = this.lineOf(index);
    if (!this.hasQueue(index)) {
      Atomics.store(lease.words, slot + READING, line);
      if (Atomics.load(lease.words, line + HOLDER) === FREE) return;
      stopReading(lease.words, slot);
    }
    this.waiter.begin();
    this.takeInTurn(index);
    Atomics.store(lease.words, slot + READING, line);
    this.free(index);
  }

  unlockRead(): void {
    stopReading(this.lease.words, this.lease.slot);
    this.lease.locking--;
  }

  /** Takes the write lock if it has no holder, no reader, no queue and no need of repair. */
  protected override takeIfFree(index: number): boolean {
    // The tickets alone would show a queue for ever after its last thread had timed out.
    const nextTicket = Atomics.load(this.lease.words, this.lineOf(index) + NEXT_TICKET);
    if (this.findAhead(this.lineOf(index), nextTicket) !== NULL || !this.take(index)) return false;
    if (this.findReader(index, firstSlot(this.lease)) === NULL) return true;
    this.free(index);
    return false;
  }

  /** The writer may have died while readers were still leaving. */
  protected override restore(index: number): void {
    this.awaitReaders(index);
    super.restore(index);
  }

  /** Plain: a ticket that this misses was taken concurrently, so either order is fair. */
  private hasQueue(index: number): boolean {
    const { words } = this.lease;
    const line = this.lineOf(index);
    return words[line + NEXT_TICKET] !== words[line + SERVED];
  }

  /** Takes the mutex after all threads that queued earlier. */
  private takeInTurn(index: number): void {
    const { lease } = this;
    const { slot } = lease;
    const line = this.lineOf(index);
    const ticket = Atomics.add(lease.words, line + NEXT_TICKET, 1);
    Atomics.store(lease.words, slot + TICKET, ticket);
    Atomics.store(lease.words, slot + QUEUED, line);
    try {
      while (this.waitBehind(line, ticket));
      this.contend(index);
      // If the last in the queue never gets here, the next thread queues behind nobody, and does.
      Atomics.store(lease.words, line + SERVED, ticket + 1);
    } finally {
      leaveQueue(lease.words, slot);
    }
  }

  /** The slot of the thread just ahead of `ticket`, or NULL. Sets `ticketAhead`. */
  private findAhead(line: Address, ticket: number): Address {
    const { lease } = this;
    let ahead = NULL;
    let nearest = 0;
    for (let slot = firstSlot(lease); slot !== NULL; slot = nextSlot(lease, slot)) {
      if (Atomics.load(lease.words, slot + QUEUED) !== line) continue;
      // A difference modulo 2^32 keeps its sign across the wrap.
      const lead = (ticket - Atomics.load(lease.words, slot + TICKET)) | 0;
      if (lead <= 0 || (ahead !== NULL && lead >= nearest)) continue;
      ahead = slot;
      nearest = lead;
    }
    this.ticketAhead = (ticket - nearest) | 0;
    return ahead;
  }

  /** Waits a little for the thread just ahead of `ticket`. False if there is none. */
  private waitBehind(line: Address, ticket: number): boolean {
    const { lease, waiter } = this;
    const ahead = this.findAhead(line, ticket);
    if (ahead === NULL) return false;
    // Checked again: a ticket read after its thread left the queue would never change.
    if (!waiter.keepsSpinning() && Atomics.load(lease.words, ahead + QUEUED) === line) {
      const holder = untag(Atomics.load(lease.words, line + HOLDER));
      waiter.park(ahead + TICKET, this.ticketAhead, holder === NULL ? ahead : holder);
    }
    return true;
  }

  /** With the mutex held. One pass is enough, because no further reader gets in. */
  private awaitReaders(index: number): void {
    const { lease, waiter } = this;
    const line = this.lineOf(index);
    let reader = this.findReader(index, firstSlot(lease));
    for (; reader !== NULL; reader = this.findReader(index, reader)) {
      if (waiter.keepsSpinning()) continue;
      this.markAwaited(reader + READING, line);
      waiter.park(reader + READING, line | AWAITED, reader);
    }
  }

  private findReader(index: number, from: Address): Address {
    const { lease } = this;
    const line = this.lineOf(index);
    for (let slot = from; slot !== NULL; slot = nextSlot(lease, slot)) {
      if (slot !== lease.slot && untag(Atomics.load(lease.words, slot + READING)) === line) {
        return slot;
      }
    }
    return NULL;
  }
}
