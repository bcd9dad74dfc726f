/**
 * The list of slots. It only grows, and a slot's link is set before the compare-and-swap that
 * publishes it, so after the atomic load of the head the links are read plainly.
 */
import { prepend } from '../memory/atomics';
import { FIRST_SLOT, NEXT_SLOT, OWNER } from '../memory/offsets';
import { type Address, NULL } from '../memory/pointer';
import type { View } from '../memory/view';

export const IDLE = 0;

export function firstSlot(memory: View): Address {
  const slot = Atomics.load(memory.words, FIRST_SLOT);
  memory.cover();
  return slot;
}

export function nextSlot(memory: View, slot: Address): Address {
  return memory.words[slot + NEXT_SLOT];
}

/** Retries only when another thread has added a slot, which it does at most once for a lease. */
export function addSlot(memory: View, slot: Address): void {
  prepend(memory.words, FIRST_SLOT, slot, NEXT_SLOT);
}

export function takeSlot(memory: View, slot: Address, from: number, to: number): boolean {
  return Atomics.compareExchange(memory.words, slot + OWNER, from, to) === from;
}

export function returnSlot(memory: View, slot: Address): void {
  Atomics.store(memory.words, slot + OWNER, IDLE);
}

/** Plain and racy: a hint. */
export function isAnotherLeased(memory: View, own: Address): boolean {
  for (let slot = firstSlot(memory); slot !== NULL; slot = nextSlot(memory, slot)) {
    if (slot !== own && memory.words[slot + OWNER] !== IDLE) return true;
  }
  return false;
}

/** Adds up one counter of all slots, modulo 2^32. Plain and racy: exact only at rest. */
export function sumOverSlots(memory: View, counter: number): number {
  let sum = 0;
  for (let slot = firstSlot(memory); slot !== NULL; slot = nextSlot(memory, slot)) {
    sum = (sum + memory.words[slot + counter]) | 0;
  }
  return sum;
}
