/**
 * Blocks that are unlinked but may still be read. They wait in a ring in the slot:
 *
 *   RING_TAIL … sealed batch … RING_SEALED … open batch … RING_HEAD
 *
 * A collection judges the sealed batch, then seals the open one with the current era and advances
 * the clock. By the next collection running threads have left that era, so the batch is free but
 * for what a stalled thread pins. A block leaves the ring before it goes anywhere else: a killed
 * thread can strand one, but never leave one to be freed twice.
 */

import {
  advanceEra,
  birthOf,
  currentEra,
  type Era,
  firstPinFrom,
  readEra,
  writeEra,
} from '../eras/clock';
import { birthAmid, NO_SPANS, scanSpans } from '../eras/helped-spans';
import type { HeapView } from '../heap/heap-view';
import { freeBlock } from '../heap/pools';
import {
  GRANULE_SHIFT,
  RING,
  RING_HEAD,
  RING_SEALED,
  RING_TAIL,
  SEALED_ERA,
  TIGHT,
  UNSEALED_WEIGHT,
} from '../memory/offsets';
import type { Address, Pointer } from '../memory/pointer';
import { forEachPinned, freeUnpinned, hasPinned, pinBlock } from './pinned';

/** Every 512 bytes of a block weigh as one more block, so a batch is bounded in bytes too. */
const WEIGHT_SHIFT = 7;
/** 256 KiB: a block this long is freed at the next chance, as is one that would fill the reserve. */
const HEAVY_GRANULES = 2 ** 14;
/** Blocks that were pinned are freed this many times faster than new ones can be retired. */
const CATCH_UP = 8;
/** Each dead thread can keep a group, so on average a collection looks at no more than four. */
const GROUPS_SHIFT = 2;

/** Ring positions wrap at 2^32, a multiple of the ring's length. */
function ringAt(memory: HeapView, slot: Address, position: number): Address {
  return slot + RING + (position & (2 * memory.retireBatch - 1));
}

export function retireBlock(memory: HeapView, slot: Address, block: Pointer): void {
  const { words } = memory;
  // The ring may be full, if a stack overflow cut the last collection short.
  if (words[slot + UNSEALED_WEIGHT] >= memory.retireBatch) collect(memory, slot, 0);
  const head = words[slot + RING_HEAD];
  const length = memory.lengthOf(block);
  const weight = words[slot + UNSEALED_WEIGHT] + 1 + (length >> WEIGHT_SHIFT);
  // The weight goes first, so that a kill never leaves more in the ring than it allows for.
  words[slot + UNSEALED_WEIGHT] = weight;
  words[ringAt(memory, slot, head)] = block;
  words[slot + RING_HEAD] = head + 1;
  if (weight < memory.retireBatch) return;
  collect(memory, slot, CATCH_UP * memory.retireBatch);
  if (length >> GRANULE_SHIFT >= Math.min(HEAVY_GRANULES, memory.reserveGranules)) {
    memory.collectionDue = true;
  }
}

function judgeSealed(memory: HeapView, slot: Address, pins: readonly Era[]): void {
  const { words } = memory;
  const until = readEra(words, slot + SEALED_ERA);
  const mayBePinned = firstPinFrom(pins, 0) <= until;
  const spans = mayBePinned ? scanSpans(memory, memory.scanner.awake) : NO_SPANS;
  const sealed = words[slot + RING_SEALED];
  for (let tail = words[slot + RING_TAIL]; tail !== sealed; tail = (tail + 1) | 0) {
    const block = words[ringAt(memory, slot, tail)];
    words[slot + RING_TAIL] = tail + 1;
    if (mayBePinned) {
      const pin = firstPinFrom(pins, birthAmid(spans, birthOf(words, block)));
      if (pin <= until) {
        pinBlock(memory, slot, block, pin, until);
        continue;
      }
    }
    freeBlock(memory, slot, block);
  }
}

/** Frees what it can, with at most `most` blocks that were pinned before, and seals the rest. */
export function collect(memory: HeapView, slot: Address, most: number): void {
  const pins = memory.scanner.scanPins();
  const { words } = memory;
  memory.tight = words[TIGHT] !== 0;
  if (most === Infinity || --memory.groupRespite < 0) {
    memory.groupRespite = freeUnpinned(memory, slot, pins, most) >> GROUPS_SHIFT;
  }
  judgeSealed(memory, slot, pins);
  const head = words[slot + RING_HEAD];
  if (head === words[slot + RING_SEALED]) return;
  // Loaded after every block of the batch was unlinked.
  const era = currentEra(words);
  writeEra(words, slot + SEALED_ERA, era);
  words[slot + RING_SEALED] = head;
  words[slot + UNSEALED_WEIGHT] = 0;
  advanceEra(words, era, pins);
}

/** Of another thread's slot, this is only a hint. */
export function hasRetired(words: Int32Array, slot: Address): boolean {
  return words[slot + RING_HEAD] !== words[slot + RING_TAIL] || hasPinned(words, slot);
}

export function forEachRetired(
  memory: HeapView,
  slot: Address,
  visit: (block: Pointer) => void,
): void {
  const { words } = memory;
  for (let at = words[slot + RING_TAIL]; at !== words[slot + RING_HEAD]; at = (at + 1) | 0) {
    visit(words[ringAt(memory, slot, at)]);
  }
  forEachPinned(memory, slot, visit);
}
