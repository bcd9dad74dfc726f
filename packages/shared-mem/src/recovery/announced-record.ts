/**
 * The record of an announced operation, as far as the arena must know it to recover a dead thread's.
 *
 *   | header | RESPONSE | TICKET | RETAINED | OUTSTANDING | the operation … |
 *
 * A slot's ANNOUNCED word goes from NULL to ARRIVING, to a record, to a span if a helper takes the
 * record down, and back to NULL.
 */

import { backdate } from '../eras/clock';
import type { HeapView } from '../heap/heap-view';
import { ANNOUNCED } from '../memory/offsets';
import { type Address, NULL, type Pointer } from '../memory/pointer';
import { collect, retireBlock } from '../reclaim/retired';

/** Set once, by compare-and-swap. */
export const RESPONSE = 2;
export const TICKET = 3;
/** How many blocks have named the record. CLOSED once it is taken down. */
export const RETAINED = 4;
/** Less one for each that no longer does, plus RETAINED on closing. Who leaves it 0 retires it. */
export const OUTSTANDING = 5;
export const RECORD_BODY = 6;

export const UNANSWERED = 0;
/** The response of an operation that has had no effect, and never will. */
export const CANCELLED = 1;

/** The thread is drawing its ticket. */
export const ARRIVING = 1;
/** So far below zero that latecomers never count it back up. */
const CLOSED = -(2 ** 30);

export const isRecord = (announced: number): boolean => announced > ARRIVING;

/** Gives a record this response unless it has one. Returns the one that stands. */
export function answer(words: Int32Array, record: Pointer, response: number): number {
  const before = Atomics.compareExchange(words, record + RESPONSE, UNANSWERED, response);
  return before === UNANSWERED ? response : before;
}

/** For the thread that took the record down. True if it must retire it too. */
export function close(words: Int32Array, record: Pointer): boolean {
  const retained = Atomics.exchange(words, record + RETAINED, CLOSED);
  return Atomics.add(words, record + OUTSTANDING, retained) + retained === 0;
}

/** Ends a slot's announcement, cancelling it if unanswered. Returns a record to retire, or NULL. */
export function retract(words: Int32Array, slot: Address): Pointer {
  const record = Atomics.exchange(words, slot + ANNOUNCED, NULL);
  if (!isRecord(record)) return NULL;
  answer(words, record, CANCELLED);
  return close(words, record) ? record : NULL;
}

/** Ends an announcement that its thread never left. Its write is then whole or absent for good. */
export function recoverAnnouncement(memory: HeapView, slot: Address): void {
  // Plain: only the slot's owners change the word from NULL, or to it.
  if (memory.words[slot + ANNOUNCED] === NULL) return;
  const record = retract(memory.words, slot);
  if (record === NULL) return;
  // Any announcer may be reading it, however old its era.
  backdate(memory.words, record, 0);
  // The thread may have died with a full ring.
  collect(memory, slot, Infinity);
  retireBlock(memory, slot, record);
}
