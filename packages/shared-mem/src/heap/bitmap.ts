/**
 * Claims and frees ranges of granules, one bit each. Neighbouring free ranges merge by themselves,
 * so memory freed in one size serves any other, and no step retries.
 *
 * A range of several bitmap words is noted in the slot as it goes, never ahead of what the thread
 * owns, so that recovery can free the part that a killed thread held.
 */
import { raise } from '../memory/atomics';
import { DIRTY, FREED, HELD_END, HELD_START, TOTAL_FREED } from '../memory/offsets';
import type { Address } from '../memory/pointer';
import { roundUp } from '../memory/regions';
import type { HeapView } from './heap-view';

/** 64 KiB: the DIRTY mark moves in steps, so that it seldom moves. */
const DIRTY_STEP = 4096;

/** A thread adds to TOTAL_FREED in whole 4 KiB, so that few frees write to that shared word. */
const WHOLE_REPORTS = ~255;

const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);
const nextWordOf = (granule: number): number => (granule | 31) + 1;

/** The bits of `start` to `end`, which lie in one word. */
const maskOf = (start: number, end: number): number => (-1 >>> (32 - (end - start))) << start;

function bitmapOf(memory: HeapView, granule: number): Address {
  let index = memory.regions.length - 1;
  while (index > 0 && granule < memory.regions[index].start) index--;
  return memory.regions[index].bitmap;
}

/**
 * The first granule from `start` whose bit is `claimed` (-1) or free (0), or `end`. The reads are
 * plain and may be stale: they only choose where to try `claimRange`.
 */
export function seek(
  words: Int32Array,
  bitmap: Address,
  start: number,
  end: number,
  state: 0 | -1,
): number {
  for (let granule = start; granule < end; granule = nextWordOf(granule)) {
    const matches = ~(words[bitmap + (granule >> 5)] ^ state) >>> granule;
    if (matches !== 0) return Math.min(granule + lowestBit(matches), end);
  }
  return end;
}

/** Where the free run that reaches `end` begins, or `start` at the earliest. Reads as `seek` does. */
export function seekBack(words: Int32Array, bitmap: Address, start: number, end: number): number {
  for (let last = end - 1; last >= start; last = (last & ~31) - 1) {
    const claimedBits = words[bitmap + (last >> 5)] << ~last;
    if (claimedBits !== 0) return Math.max(last + 1 - Math.clz32(claimedBits), start);
  }
  return start;
}

/** Notes a range that recovery should free if this thread dies. */
export function holdRange(words: Int32Array, slot: Address, start: number, end: number): void {
  words[slot + HELD_START] = start;
  words[slot + HELD_END] = end;
}

/** Takes the whole range, or none of it if another thread has any part. */
export function claimRange(memory: HeapView, slot: Address, start: number, end: number): boolean {
  const { words } = memory;
  const bitmap = bitmapOf(memory, start);
  for (let granule = start; granule < end; ) {
    const stop = Math.min(nextWordOf(granule), end);
    const mask = maskOf(granule, stop);
    const before = Atomics.or(words, bitmap + (granule >> 5), mask);
    if ((before & mask) !== 0) {
      Atomics.and(words, bitmap + (granule >> 5), ~(mask & ~before));
      freeRange(memory, slot, start, granule);
      return false;
    }
    holdRange(words, slot, start, stop);
    granule = stop;
  }
  words[slot + HELD_END] = 0;
  return true;
}

/** The `Atomics.and` orders all use of the range before the `Atomics.or` of its next claim. */
export function freeRange(memory: HeapView, slot: Address, start: number, end: number): void {
  const { words } = memory;
  const bitmap = bitmapOf(memory, start);
  if (end > memory.dirty) memory.dirty = raise(words, DIRTY, roundUp(end, DIRTY_STEP) | 0);
  for (let granule = start; granule < end; ) {
    const stop = Math.min(nextWordOf(granule), end);
    holdRange(words, slot, stop, end);
    Atomics.and(words, bitmap + (granule >> 5), ~maskOf(granule, stop));
    granule = stop;
  }
  words[slot + HELD_END] = 0;
  const before = words[slot + FREED];
  const after = (before + end - start) | 0;
  words[slot + FREED] = after;
  const report = ((after & WHOLE_REPORTS) - (before & WHOLE_REPORTS)) | 0;
  // Plain: a lost addition only moves the time at which searches start again.
  if (report !== 0) words[TOTAL_FREED] += report;
}
