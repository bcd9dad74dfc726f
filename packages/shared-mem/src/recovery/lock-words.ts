/**
 * Where locks keep their state. An array of locks is one permanent block, with a cache line for each.
 *
 *   block: | header | LOCK_COUNT | padding | line 0 | line 1 | … |
 *   line:  | HOLDER | NEXT_TICKET | SERVED | - | the table's own data … |
 *
 * A thread notes in its slot what it may hold or await, before it does. So recovery finds all of a
 * dead thread's locks from its slot alone, knowing nothing of the table.
 */
import { PAYLOAD } from '../memory/offsets';
import type { Address, Pointer } from '../memory/pointer';

export const LOCK_COUNT = PAYLOAD;
export const LINE_WORDS = 16;

/** FREE, ABANDONED, or the holder's slot, which may be tagged AWAITED. */
export const HOLDER = 0;
export const NEXT_TICKET = 1;
/** The ticket after the last that reached the head of the queue. */
export const SERVED = 2;
export const LOCK_DATA = 4;
/** The words on each lock's cache line that belong to the table. */
export const LOCK_DATA_WORDS = 12;

export const FREE = 0;
/** A tag on HOLDER or READING: a thread may be parked on the word. */
export const AWAITED = 1;
/** Free, but what the lock guards may be half changed. */
export const ABANDONED = 2;

// The words of a slot.

/** The array in which the thread last took a lock. */
export const LAST_LOCKS = 4;
/** The line of the lock that the thread holds for reading, or NULL. */
export const READING = 5;
/** The line of the lock that the thread queues for with TICKET, or NULL. */
export const QUEUED = 6;
export const TICKET = 7;

export function firstLineOf(block: Pointer): Address {
  return (block + LOCK_COUNT + LINE_WORDS) & -LINE_WORDS;
}
