/**
 * Lets a reader that keeps failing its era check leave a yes-or-no question in its slot. A table
 * whose writers answer before they retire a block thereby tells the reader one of two things: the
 * answer, or that nothing it has loaded since asking is retired yet. Neither side allocates or waits.
 */

import type { Lease } from '../lease/lease';
import { type Address, NULL } from '../memory/pointer';
import { firstSlot, nextSlot } from '../threads/slots';

// The words of a slot.

/** A serial number, which is only compared for equality, above one of the states below. */
const QUESTION = 8;
const TOPIC = 9;
const ARGUMENT = 10;

const STATE_MASK = 3;
const OPEN = 1;
const NO = 2;
const YES = 3;

/** Needs the lease. `topic` is an address that belongs to the table. */
export function ask({ words, slot }: Lease, topic: Address, argument: number): void {
  // Closes any question that a killed thread left here, before its words change.
  const closed = (Atomics.load(words, slot + QUESTION) | STATE_MASK) + 1;
  Atomics.store(words, slot + QUESTION, closed);
  Atomics.store(words, slot + TOPIC, topic);
  Atomics.store(words, slot + ARGUMENT, argument);
  Atomics.store(words, slot + QUESTION, closed | OPEN);
}

/** Closes this thread's question, and returns the answer if it has had one. */
export function withdraw({ words, slot }: Lease): boolean | undefined {
  const state = Atomics.and(words, slot + QUESTION, ~STATE_MASK) & STATE_MASK;
  return state === OPEN ? undefined : state === YES;
}

/** Answers each open question on `topic`. `reply` runs after the question was asked. */
export function answerAll(
  lease: Lease,
  topic: Address,
  reply: (argument: number) => boolean,
): void {
  for (let slot = firstSlot(lease); slot !== NULL; slot = nextSlot(lease, slot)) {
    const { words } = lease;
    const open = Atomics.load(words, slot + QUESTION);
    if ((open & STATE_MASK) !== OPEN || Atomics.load(words, slot + TOPIC) !== topic) continue;
    const answer = reply(Atomics.load(words, slot + ARGUMENT)) ? YES : NO;
    Atomics.compareExchange(words, slot + QUESTION, open, open - OPEN + answer);
  }
}
