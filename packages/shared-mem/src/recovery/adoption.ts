/**
 * Work on slots that are idle, or whose thread has died. The thread that adopts one marks it as its
 * own, so that only one does, and so that the slot is recovered in turn if the adopter is killed.
 */

import { countWaking } from '../eras/pin-scanner';
import { freeRange } from '../heap/bitmap';
import type { HeapView } from '../heap/heap-view';
import { emptyPools, freeBlock } from '../heap/pools';
import { DRAFT_COUNT, DRAFTS, HELD_END, HELD_START, OWNER } from '../memory/offsets';
import { type Address, NULL, type Pointer } from '../memory/pointer';
import { collect, hasRetired } from '../reclaim/retired';
import { hasExited, isInUse } from '../threads/exits';
import { firstSlot, IDLE, nextSlot, returnSlot, takeSlot } from '../threads/slots';
import { threadId } from '../threads/thread';
import { recoverAnnouncement } from './announced-record';
import { recoverLocks } from './lock-recovery';

export const ownerFor = (id: number): number => id + 1;

function adopt(memory: HeapView, slot: Address, from: number): boolean {
  if (!takeSlot(memory, slot, from, -ownerFor(threadId()))) return false;
  memory.cover();
  return true;
}

function tidyAndReturn(memory: HeapView, slot: Address): void {
  if (hasRetired(memory.words, slot)) collect(memory, slot, Infinity);
  emptyPools(memory, slot);
  returnSlot(memory, slot);
}

/** Collects for idle slots that have retired blocks, or for all, and empties their pools. */
export function tidyIdleSlots(memory: HeapView, all: boolean): void {
  for (let slot = firstSlot(memory); slot !== NULL; slot = nextSlot(memory, slot)) {
    if ((all || hasRetired(memory.words, slot)) && adopt(memory, slot, IDLE)) {
      tidyAndReturn(memory, slot);
    }
  }
}

export function forEachDraft(
  memory: HeapView,
  slot: Address,
  visit: (block: Pointer, at: Address) => void,
): void {
  for (let at = slot + DRAFTS; at < slot + DRAFTS + DRAFT_COUNT; at++) {
    if (memory.words[at] !== NULL) visit(memory.words[at], at);
  }
}

/** Gives back what an operation that was cut short has left in a slot of the caller's. */
export function recoverOperation(memory: HeapView, slot: Address): void {
  const start = memory.words[slot + HELD_START];
  const end = memory.words[slot + HELD_END];
  if (start < end) freeRange(memory, slot, start, end);
  forEachDraft(memory, slot, (block, at) => {
    memory.words[at] = NULL;
    freeBlock(memory, slot, block);
  });
  recoverAnnouncement(memory, slot);
}

/** The thread's exit, which the caller has seen, orders its plain writes before these reads. */
function recoverWhere(memory: HeapView, isDead: (owner: number) => boolean): void {
  for (let slot = firstSlot(memory); slot !== NULL; slot = nextSlot(memory, slot)) {
    const owner = Atomics.load(memory.words, slot + OWNER);
    if (owner === IDLE || !isDead(Math.abs(owner)) || !adopt(memory, slot, owner)) continue;
    // The thread may have died between waking and saying so.
    countWaking(memory.words);
    recoverLocks(memory.words, slot);
    recoverOperation(memory, slot);
    tidyAndReturn(memory, slot);
  }
}

export function recoverSlots(memory: HeapView, id: number): void {
  recoverWhere(memory, (owner) => owner === ownerFor(id));
}

/** Recovers the threads whose watcher had dropped the arena by the time that they exited. */
export function recoverExited(memory: HeapView): void {
  const { exits } = memory;
  if (exits !== undefined && isInUse(exits))
    recoverWhere(memory, (owner) => hasExited(exits, owner));
}

/** The other threads that hold a slot, if any memory is waiting to be reclaimed. */
export function pinningThreads(memory: HeapView): number[] {
  const ids = new Set<number>();
  let anyRetired = false;
  for (let slot = firstSlot(memory); slot !== NULL; slot = nextSlot(memory, slot)) {
    const owner = Atomics.load(memory.words, slot + OWNER);
    if (owner !== IDLE) ids.add(Math.abs(owner) - 1);
    anyRetired ||= hasRetired(memory.words, slot);
  }
  ids.delete(threadId());
  return anyRetired ? [...ids] : [];
}
