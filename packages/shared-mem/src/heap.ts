/**
 * Decides where a claim goes, and when the arena grows.
 *
 * Each size class searches the bitmap onwards from its own cursor. At the limit it starts again
 * from the bottom if an eighth of the arena has been freed since it last did, and otherwise grows
 * the arena. So searching costs a constant for each byte freed, and memory levels off. A claim
 * makes at most two passes, and moves on from every race that it loses.
 *
 * Ordinary claims stop two reserves short of `maxBytes`. They count blocks in the reserve against
 * that budget too, so deletes always find as much free memory as the reserve had.
 */
import { raise } from './atomics';
import { growMemory } from './backing';
import { claimRange, seek } from './bitmap';
import { advanceEra, currentEra, scanPins } from './era';
import { COMMITTED, CURSORS, FREED, GRANULE_BYTES, IN_USE, LIMIT, TIGHT } from './layout';
import type { Memory } from './memory';
import type { Address } from './pointer';
import { roundUp } from './regions';
import { sumOverSlots } from './slots';

/** How far a claim may go. Each level includes those before it. */
export const COMMITTED_ONLY = 0;
export const MAY_GROW = 1;
export const MAY_USE_RESERVE = 2;
export type Reach = typeof COMMITTED_ONLY | typeof MAY_GROW | typeof MAY_USE_RESERVE;

const EXACT_CLASSES = 32;
const REWIND_SHIFT = 3;
const GROWTH_SHIFT = 2;
/** Writing a block costs far more than searching this many times its size. */
const SEARCH_ALLOWANCE = 16;

/** The result of the last search: the range claimed, or at `start` where a longer one would fit. */
export const claimed = { start: 0, end: 0 };

function cursorOf(granules: number): Address {
  const doublings = Math.clz32(EXACT_CLASSES) - Math.clz32(granules);
  return CURSORS + 2 * (granules < EXACT_CLASSES ? granules : EXACT_CLASSES + doublings);
}

/** Claims from one to `count` blocks of `size` granules, side by side, between the bounds. */
function search(
  memory: Memory,
  slot: Address,
  size: number,
  count: number,
  from: number,
  limit: number,
): boolean {
  const { words } = memory;
  let start = from;
  for (const region of memory.regions) {
    start = Math.max(start, region.start);
    const end = Math.min(region.end, limit);
    while (start < end) {
      start = seek(words, region.bitmap, start, end, 0);
      const runEnd = seek(words, region.bitmap, start, Math.min(start + size * count, end), -1);
      const stop = runEnd - ((runEnd - start) % size);
      if (stop > start && claimRange(memory, slot, start, stop)) {
        claimed.start = start;
        claimed.end = stop;
        return true;
      }
      if (stop === start && runEnd === end) break;
      start = runEnd;
    }
    if (start + size <= region.end) break;
  }
  claimed.start = start;
  return false;
}

/**
 * Grow, advance the era, and only then raise the limit: a thread that loads a pointer into the new
 * memory then fails its era check, and renews its view. A thread killed part-way leaves steps that
 * the next one repeats. Lock-free at best: the runtime may take a lock of its own to grow.
 */
function grow(memory: Memory, limit: number): boolean {
  if (!growMemory(memory.shared, limit * GRANULE_BYTES)) return false;
  raise(memory.words, COMMITTED, limit);
  advanceEra(memory.words, currentEra(memory.words), scanPins(memory));
  raise(memory.words, LIMIT, limit);
  memory.cover();
  return true;
}

/** TIGHT is only a hint, so it is read and written plainly. */
function setTight(memory: Memory, tight: boolean): void {
  memory.tight = tight;
  if (memory.words[TIGHT] !== Number(tight)) memory.words[TIGHT] = Number(tight);
}

function isOverBudget(memory: Memory, size: number): boolean {
  const { regions, maxGranules, reserveGranules } = memory;
  const budget = maxGranules - 2 * reserveGranules;
  if (!memory.tight && memory.words[LIMIT] + size <= budget) return false;
  const bitmaps = regions[0].start + (regions.length > 1 ? maxGranules >> 7 : 0);
  const used = bitmaps + sumOverSlots(memory, IN_USE);
  setTight(memory, used > budget - reserveGranules);
  return used + size > budget;
}

function claimFromReserve(memory: Memory, slot: Address, size: number): boolean {
  const { maxGranules, reserveGranules } = memory;
  if (size > reserveGranules) return false;
  setTight(memory, true);
  if (Atomics.load(memory.words, LIMIT) < maxGranules && !grow(memory, maxGranules)) return false;
  memory.cover();
  return search(memory, slot, size, 1, maxGranules - reserveGranules, maxGranules);
}

/** Claims from one to `count` blocks of `size` granules, and leaves their range in `claimed`. */
export function claim(
  memory: Memory,
  slot: Address,
  size: number,
  count: number,
  reach: Reach,
): boolean {
  if (isOverBudget(memory, size) && reach !== MAY_USE_RESERVE) return false;
  const ceiling = memory.maxGranules - memory.reserveGranules;
  // Cursors are hints, shared with plain accesses: any value is a safe place to start.
  const cursor = cursorOf(size);
  let from = memory.words[cursor];
  let rewound = from === 0;
  for (;;) {
    const limit = Math.min(Atomics.load(memory.words, LIMIT), ceiling);
    const words = memory.cover();
    if (search(memory, slot, size, memory.tight ? 1 : count, from, limit)) {
      words[cursor] = claimed.end;
      return true;
    }
    from = claimed.start;
    words[cursor] = from;
    const freed = sumOverSlots(memory, FREED);
    const freedSinceRewind = (freed - words[cursor + 1]) >>> 0;
    if (rewound || freedSinceRewind + size * SEARCH_ALLOWANCE < limit >> REWIND_SHIFT) {
      if (reach === COMMITTED_ONLY) return false;
      const wanted = Math.max(from + size, limit + (limit >> GROWTH_SHIFT));
      const target = Math.min(roundUp(wanted, memory.growthGranules), ceiling) | 0;
      if (from + size <= target && limit < target && grow(memory, target)) continue;
      if (rewound) return reach === MAY_USE_RESERVE && claimFromReserve(memory, slot, size);
    }
    rewound = true;
    from = 0;
    words[cursor + 1] = freed;
  }
}
