/**
 * Decides where a claim goes, and when the arena grows.
 *
 * Each size class searches the bitmap onwards from its own cursor, and starts again from the bottom
 * once a quarter as much as lies below the cursor has been freed, or an eighth if the arena would
 * otherwise grow. So searching costs a constant for each byte freed, and blocks keep to the lowest
 * gaps, which leaves the long ones above for large blocks. A claim makes at most two passes, and
 * moves on from every race that it loses.
 *
 * Ordinary claims stop two reserves short of `maxBytes`. They count blocks in the reserve against
 * that budget too, so deletes always find as much free memory as the reserve had. Half of the
 * reserve is for them and half for the slots of new threads, so that neither can shut the other out.
 */

import { advanceEra, currentEra } from '../eras/clock';
import { raise } from '../memory/atomics';
import { growMemory } from '../memory/backing';
import {
  COMMITTED,
  CURSORS,
  ERA,
  GRANULE_BYTES,
  IN_USE,
  LIMIT,
  NO_SLOT,
  TIGHT,
  TOTAL_FREED,
} from '../memory/offsets';
import type { Address } from '../memory/pointer';
import { roundUp } from '../memory/regions';
import { sumOverSlots } from '../threads/slots';
import { claimRange, seek, seekBack } from './bitmap';
import type { HeapView } from './heap-view';

/** How far a claim may go. Each level includes those before it. */
export const COMMITTED_ONLY = 0;
export const MAY_GROW = 1;
const MAY_PASS_BUDGET = 2;
export const MAY_USE_RESERVE = 3;
export type Reach =
  typeof COMMITTED_ONLY | typeof MAY_GROW | typeof MAY_PASS_BUDGET | typeof MAY_USE_RESERVE;

const HALF_FOR_DELETES = 0;
const HALF_FOR_SLOTS = 1;

const EXACT_CLASSES = 32;
const REWIND_SHIFT = 2;
const REWIND_AT_LIMIT_SHIFT = 3;
const GROWTH_SHIFT = 2;

/** The result of the last search: the range claimed, or at `start` where a longer one would fit. */
export const claimed = { start: 0, end: 0 };

function cursorOf(granules: number): Address {
  const doublings = Math.clz32(EXACT_CLASSES) - Math.clz32(granules);
  return CURSORS + 2 * (granules < EXACT_CLASSES ? granules : EXACT_CLASSES + doublings);
}

/** Claims from one to `count` blocks of `size` granules, side by side, between the bounds. */
function search(
  memory: HeapView,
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
      // From the far end, so that one claimed granule there rules out all the shorter gaps before it.
      const runStart = seekBack(words, region.bitmap, start, Math.min(start + size, end));
      if (runStart > start) {
        start = runStart;
        continue;
      }
      if (start + size > end) break;
      const most = Math.min(start + size * count, end);
      const runEnd = seek(words, region.bitmap, start + size, most, -1);
      const stop = runEnd - ((runEnd - start) % size);
      if (claimRange(memory, slot, start, stop)) {
        claimed.start = start;
        claimed.end = stop;
        return true;
      }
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
function grow(memory: HeapView, limit: number): boolean {
  memory.refused = !growMemory(memory.shared, limit * GRANULE_BYTES);
  if (memory.refused) return false;
  raise(memory.words, COMMITTED, limit);
  // A write, so that COMMITTED is raised before every later era, whichever thread begins it.
  Atomics.add(memory.words, ERA, 0);
  advanceEra(memory.words, currentEra(memory.words), memory.scanner.scanPins());
  raise(memory.words, LIMIT, limit);
  memory.cover();
  return true;
}

/** TIGHT is only a hint, so it is read and written plainly. */
function setTight(memory: HeapView, tight: boolean): void {
  memory.tight = tight;
  if (memory.words[TIGHT] !== Number(tight)) memory.words[TIGHT] = Number(tight);
}

const budgetOf = (memory: HeapView): number => memory.maxGranules - 2 * memory.reserveGranules;

/** The granules that are left of the budget. Negative once deletes or slots have gone past it. */
export function roomOf(memory: HeapView): number {
  const { regions, maxGranules } = memory;
  const bitmaps = regions[0].start + (regions.length > 1 ? maxGranules >> 7 : 0);
  return budgetOf(memory) - bitmaps - sumOverSlots(memory, IN_USE);
}

function isOverBudget(memory: HeapView, size: number): boolean {
  if (!memory.tight && memory.words[LIMIT] + size <= budgetOf(memory)) return false;
  const room = roomOf(memory);
  setTight(memory, room < memory.reserveGranules);
  return size > room;
}

function claimFromReserve(memory: HeapView, slot: Address, size: number, half: number): boolean {
  const { maxGranules, reserveGranules } = memory;
  const length = reserveGranules >> 1;
  if (size > length) return false;
  setTight(memory, true);
  if (Atomics.load(memory.words, LIMIT) < maxGranules && !grow(memory, maxGranules)) return false;
  memory.cover();
  const start = maxGranules - reserveGranules + half * length;
  return search(memory, slot, size, 1, start, start + length);
}

/** As `claim`. A slot is never freed, so slots stop a whole reserve short of `maxBytes`. */
export function claimSlot(memory: HeapView, size: number): boolean {
  return (
    claim(memory, NO_SLOT, size, 1, MAY_GROW) ||
    claimFromReserve(memory, NO_SLOT, size, HALF_FOR_SLOTS) ||
    (size <= roomOf(memory) + memory.reserveGranules &&
      claim(memory, NO_SLOT, size, 1, MAY_PASS_BUDGET))
  );
}

/** Claims from one to `count` blocks of `size` granules, and leaves their range in `claimed`. */
export function claim(
  memory: HeapView,
  slot: Address,
  size: number,
  count: number,
  reach: Reach,
): boolean {
  memory.refused = false;
  if (isOverBudget(memory, size) && reach < MAY_PASS_BUDGET) return false;
  const ceiling = memory.maxGranules - memory.reserveGranules;
  // Cursors are hints, shared with plain accesses: any value is a safe place to start.
  const cursor = cursorOf(size);
  const freed = memory.words[TOTAL_FREED];
  // Writing the block costs more than searching as far as it is long, so its size counts too.
  const earned = ((freed - memory.words[cursor + 1]) >>> 0) + size;
  let from = memory.words[cursor];
  if (earned >= from >> REWIND_SHIFT) from = 0;
  for (let rewound = false; ; ) {
    if (from === 0) {
      rewound = true;
      memory.words[cursor + 1] = freed;
    }
    const limit = Math.min(Atomics.load(memory.words, LIMIT), ceiling);
    const words = memory.cover();
    if (search(memory, slot, size, memory.tight ? 1 : count, from, limit)) {
      words[cursor] = claimed.end;
      return true;
    }
    from = claimed.start;
    words[cursor] = from;
    if (rewound || earned < limit >> REWIND_AT_LIMIT_SHIFT) {
      if (reach === COMMITTED_ONLY) return false;
      const wanted = Math.max(from + size, limit + (limit >> GROWTH_SHIFT));
      const target = Math.min(roundUp(wanted, memory.growthGranules), ceiling) | 0;
      if (from + size <= target && limit < target && grow(memory, target)) continue;
    }
    if (rewound) {
      return reach === MAY_USE_RESERVE && claimFromReserve(memory, slot, size, HALF_FOR_DELETES);
    }
    from = 0;
  }
}
