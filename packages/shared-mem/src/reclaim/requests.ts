/**
 * Only a slot's holder can free the blocks that wait in it, and a thread that has stopped writing
 * has no reason to. So a thread that needs room counts a request and advances the era. Every other
 * thread then fails its next era check, finds the request in `refresh`, and collects. Nobody waits.
 *
 * Both words are read plainly, as hints: a request that is missed is answered with the next one.
 */
import { advanceEra, currentEra } from '../eras/clock';
import type { HeapView } from '../heap/heap-view';
import { AWAITED_ERA, REQUESTS } from '../memory/offsets';

export function requestCollections(memory: HeapView): void {
  Atomics.add(memory.words, REQUESTS, 1);
  advanceEra(memory.words, currentEra(memory.words), memory.scanner.scanPins());
}

/** Follows leaving an era. If that era pinned much, its blocks are freed before anybody is short. */
export function reportLeaving(memory: HeapView, eraLow: number): void {
  if (eraLow !== 0 && memory.words[AWAITED_ERA] === eraLow) requestCollections(memory);
}
