/** Letting go of what a slot holds or awaits: for its own thread, and for recovery. */

import { type Address, NULL, untag } from '../memory/pointer';
import {
  ABANDONED,
  AWAITED,
  firstLineOf,
  HOLDER,
  LAST_LOCKS,
  LINE_WORDS,
  LOCK_COUNT,
  QUEUED,
  READING,
  TICKET,
} from './lock-words';

/** Frees a mutex so that its next holder repairs what it guards. */
export function abandon(words: Int32Array, line: Address): void {
  Atomics.store(words, line + HOLDER, ABANDONED);
  Atomics.notify(words, line + HOLDER);
}

export function stopReading(words: Int32Array, slot: Address): void {
  if ((Atomics.exchange(words, slot + READING, NULL) & AWAITED) !== 0) {
    Atomics.notify(words, slot + READING);
  }
}

export function leaveQueue(words: Int32Array, slot: Address): void {
  Atomics.store(words, slot + QUEUED, NULL);
  // Those behind park on the ticket, so it must change.
  Atomics.add(words, slot + TICKET, 1);
  Atomics.notify(words, slot + TICKET);
}

/**
 * For the slot's owner, or its adopter after a death. No other thread can put this slot in a lock or
 * take it out, so there is no race, and one that is killed leaves steps that the next one repeats.
 */
export function recoverLocks(words: Int32Array, slot: Address): void {
  // Plain: the caller wrote this itself, or has seen the writer exit. The count never changes.
  const block = words[slot + LAST_LOCKS];
  if (block === NULL) return;
  const first = firstLineOf(block);
  const end = first + words[block + LOCK_COUNT] * LINE_WORDS;
  for (let line = first; line < end; line += LINE_WORDS) {
    if (untag(Atomics.load(words, line + HOLDER)) === slot) abandon(words, line);
  }
  stopReading(words, slot);
  leaveQueue(words, slot);
}
