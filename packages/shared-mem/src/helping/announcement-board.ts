/**
 * The announcements of one wait-free table, and the protection that they give. Each lies in its
 * thread's slot. The board itself is one word, which counts tickets and is BUSY while any is up.
 *
 * An announcer keeps its era, yet may follow any pointer of the table that it loaded before it was
 * answered. For while its record is up, whoever retires a block of the table backdates it to that
 * era; and whoever takes the record down leaves a span that reaches past the answer. The table's
 * writers answer before they write, and other tables backdate nothing, so a dead announcer pins no
 * later garbage.
 */

import { backdate, currentEra, publishedEra, readEra } from '../eras/clock';
import { spanWord } from '../eras/helped-spans';
import { wakeIfDormant } from '../eras/pin-scanner';
import type { Lease, Shield } from '../lease/lease';
import { ANNOUNCED, ANNOUNCEMENTS, BOARD, ERA_LOW } from '../memory/offsets';
import { type Address, type BlockVisitor, NULL, type Pointer } from '../memory/pointer';
import {
  ARRIVING,
  answer,
  close,
  isRecord,
  OUTSTANDING,
  RESPONSE,
  RETAINED,
  recoverAnnouncement,
  retract,
  TICKET,
  UNANSWERED,
} from '../recovery/announced-record';
import { firstSlot, nextSlot } from '../threads/slots';

/** The words, zero at first, that a board needs in its table's permanent block. */
export const BOARD_WORDS = 1;
const BUSY = 1;
const ONE_TICKET = 2;

/** Whoever retires a block of the table, as most methods here may, has this as its lease's shield. */
export class Board implements Shield {
  /** This thread's record, while it has one up. */
  private own: Pointer = NULL;
  /** The lease's generation then, since a call that is cut short never comes to `leave`. */
  private generation = 0;

  constructor(
    private readonly lease: Lease,
    private readonly address: Address,
  ) {}

  isQuiet(): boolean {
    return (Atomics.load(this.lease.words, this.address) & BUSY) === 0;
  }

  /** Puts up a record that was allocated since the last `refresh`. None may follow until `leave`. */
  announce(record: Pointer): void {
    const { words, slot } = this.lease;
    recoverAnnouncement(this.lease, slot);
    Atomics.store(words, slot + BOARD, this.address);
    Atomics.add(words, slot + ANNOUNCEMENTS, 1);
    Atomics.store(words, slot + ANNOUNCED, ARRIVING);
    wakeIfDormant(this.lease, readEra(words, slot + ERA_LOW));
    words[record + RESPONSE] = UNANSWERED;
    words[record + RETAINED] = 0;
    words[record + OUTSTANDING] = 0;
    words[record + TICKET] = Atomics.add(words, this.address, ONE_TICKET);
    Atomics.or(words, this.address, BUSY);
    Atomics.store(words, slot + ANNOUNCED, record);
    this.own = record;
    this.generation = this.lease.generation;
  }

  /** Ends this thread's announcement, and voids its pointers. */
  leave(): void {
    const { lease } = this;
    this.own = NULL;
    const record = retract(lease.words, lease.slot);
    if (record !== NULL) lease.retire(record);
    lease.refresh();
  }

  /**
   * The unanswered record with the earliest ticket, NULL if there is none, or undefined if the era
   * has moved. Takes down the answered ones that it passes.
   */
  oldest(): Pointer | undefined {
    const { lease } = this;
    const state = Atomics.load(lease.words, this.address);
    let oldest = NULL;
    let anyArriving = false;
    for (let slot = firstSlot(lease); slot !== NULL; slot = nextSlot(lease, slot)) {
      const record = this.announcedIn(slot);
      anyArriving ||= record === ARRIVING;
      if (!isRecord(record)) continue;
      if (!lease.isCurrent()) return undefined;
      if (this.responseTo(record) !== UNANSWERED) this.takeDown(slot, record);
      else if (oldest === NULL || this.precedes(record, oldest)) oldest = record;
    }
    if (oldest === NULL && !anyArriving) {
      // Fails if a thread that the scan missed has drawn a ticket.
      Atomics.compareExchange(lease.words, this.address, state, state & ~BUSY);
    }
    return oldest;
  }

  responseTo(record: Pointer): number {
    return Atomics.load(this.lease.words, record + RESPONSE);
  }

  /** Gives a record this response unless it has one. Returns the one that stands. */
  answer(record: Pointer, response: number): number {
    return answer(this.lease.words, record, response);
  }

  /** Keeps a record from being retired until `drop`. False if it is too late. */
  retain(record: Pointer): boolean {
    return Atomics.add(this.lease.words, record + RETAINED, 1) >= 0;
  }

  drop(record: Pointer): void {
    if (Atomics.sub(this.lease.words, record + OUTSTANDING, 1) === 1) this.lease.retire(record);
  }

  holds(): boolean {
    if (this.generation !== this.lease.generation) return false;
    if (this.own === NULL || this.responseTo(this.own) !== UNANSWERED) return false;
    this.lease.cover();
    return true;
  }

  beforeRetire(block: Pointer): void {
    if (!this.isQuiet()) this.backdateForAnnouncers(block);
  }

  /** At rest, visits the records that dead threads have left up. */
  forEachBlock(visit: BlockVisitor): void {
    const { lease } = this;
    for (let slot = firstSlot(lease); slot !== NULL; slot = nextSlot(lease, slot)) {
      const record = this.announcedIn(slot);
      if (isRecord(record)) visit(record);
    }
  }

  /** What a slot has on this board. May miss an announcement that began during the call. */
  private announcedIn(slot: Address): number {
    const { words } = this.lease;
    if (Atomics.load(words, slot + ANNOUNCED) <= NULL) return NULL;
    const count = Atomics.load(words, slot + ANNOUNCEMENTS);
    if (Atomics.load(words, slot + BOARD) !== this.address) return NULL;
    const announced = Atomics.load(words, slot + ANNOUNCED);
    return Atomics.load(words, slot + ANNOUNCEMENTS) === count ? announced : NULL;
  }

  /** By their difference, which is right across the wrap. Plain: set before the records went up. */
  private precedes(first: Pointer, second: Pointer): boolean {
    const { words } = this.lease;
    return ((words[first + TICKET] - words[second + TICKET]) | 0) < 0;
  }

  private takeDown(slot: Address, record: Pointer): void {
    const { words } = this.lease;
    // The slot's era cannot change while the record is up, which the swap confirms.
    const span = spanWord(Math.max(currentEra(words) - publishedEra(words, slot), 0));
    if (Atomics.compareExchange(words, slot + ANNOUNCED, record, span) !== record) return;
    if (close(words, record)) this.lease.retire(record);
  }

  private backdateForAnnouncers(block: Pointer): void {
    const { lease } = this;
    for (let slot = firstSlot(lease); slot !== NULL; slot = nextSlot(lease, slot)) {
      if (isRecord(this.announcedIn(slot))) {
        backdate(lease.words, block, publishedEra(lease.words, slot));
      }
    }
  }
}
