/**
 * Retired blocks that a stalled thread pins. They are grouped by the oldest era that pins them, and
 * a group is judged as a whole, so a collection costs the same however many blocks are pinned.
 *
 *   | GRANULES | SHAPE | NEXT_GROUP | FIRST_BLOCK | FROM era | UNTIL era |
 *
 * A slot has one group built in, so that pinning a block never fails for want of memory.
 */

import { type Era, firstPinFrom, readEra, writeEra } from '../eras/clock';
import { MAY_USE_RESERVE } from '../heap/heap';
import type { HeapView } from '../heap/heap-view';
import { freeBlock, granulesFor, takeBlock } from '../heap/pools';
import { AWAITED_ERA, FIRST_GROUP, LINK, SHAPE } from '../memory/offsets';
import { type Address, NULL, type Pointer } from '../memory/pointer';

/** What has joined the group since it was last empty. */
const GRANULES = 0;
const NEXT_GROUP = 2;
const FIRST_BLOCK = 3;
const FROM = 4;
const UNTIL = 6;
const GROUP_WORDS = 8;

function groupFor(memory: HeapView, slot: Address, pin: Era): Address {
  const builtIn = slot + FIRST_GROUP;
  for (let group = builtIn; group !== NULL; group = memory.words[group + NEXT_GROUP]) {
    if (readEra(memory.words, group + FROM) === pin) return group;
  }
  if (memory.words[builtIn + FIRST_BLOCK] === NULL) return builtIn;
  const group = takeBlock(memory, slot, GROUP_WORDS, MAY_USE_RESERVE);
  if (group === NULL) return builtIn;
  const { words } = memory;
  words[group + SHAPE] = GROUP_WORDS;
  words[group + FIRST_BLOCK] = NULL;
  writeEra(words, group + FROM, pin);
  words[group + NEXT_GROUP] = words[builtIn + NEXT_GROUP];
  words[builtIn + NEXT_GROUP] = group;
  return group;
}

/** Has the thread in era `pin` say when it leaves, if the group is a large part of the arena. */
function awaitIfLarge({ words, reserveGranules }: HeapView, group: Address, pin: Era): void {
  if (words[group + GRANULES] >= reserveGranules && words[AWAITED_ERA] !== (pin | 0)) {
    // Atomic, so that either that thread sees it, or this one's next scan sees that it has left.
    Atomics.store(words, AWAITED_ERA, pin | 0);
  }
}

/** Keeps a block until no thread is in any era from `from` to `until`. */
export function pinBlock(
  memory: HeapView,
  slot: Address,
  block: Pointer,
  from: Era,
  until: Era,
): void {
  const group = groupFor(memory, slot, from);
  const { words } = memory;
  const first = words[group + FIRST_BLOCK];
  if (first === NULL || from < readEra(words, group + FROM)) writeEra(words, group + FROM, from);
  writeEra(words, group + UNTIL, until);
  words[block + LINK] = first;
  words[group + FIRST_BLOCK] = block;
  if (first === NULL) words[group + GRANULES] = 0;
  words[group + GRANULES] += granulesFor(memory.lengthOf(block));
  awaitIfLarge(memory, group, from);
}

/**
 * Frees up to `most` blocks of the groups that none of `pins` holds any longer. Returns how many
 * groups are left, or 0 if there may be more to free.
 */
export function freeUnpinned(
  memory: HeapView,
  slot: Address,
  pins: readonly Era[],
  most: number,
): number {
  const { words } = memory;
  let freed = 0;
  let left = 0;
  let previous = NULL;
  for (let group = slot + FIRST_GROUP; group !== NULL; ) {
    const pin = firstPinFrom(pins, readEra(words, group + FROM));
    if (pin <= readEra(words, group + UNTIL)) {
      awaitIfLarge(memory, group, pin);
    } else {
      for (; freed < most && words[group + FIRST_BLOCK] !== NULL; freed++) {
        const block = words[group + FIRST_BLOCK];
        words[group + FIRST_BLOCK] = words[block + LINK];
        freeBlock(memory, slot, block);
      }
    }
    const next = words[group + NEXT_GROUP];
    if (previous !== NULL && words[group + FIRST_BLOCK] === NULL) {
      words[previous + NEXT_GROUP] = next;
      freeBlock(memory, slot, group);
    } else {
      previous = group;
      left++;
    }
    group = next;
  }
  return freed < most ? left : 0;
}

export function hasPinned(words: Int32Array, slot: Address): boolean {
  const builtIn = slot + FIRST_GROUP;
  return words[builtIn + FIRST_BLOCK] !== NULL || words[builtIn + NEXT_GROUP] !== NULL;
}

/** Visits the pinned blocks, and the blocks that describe their groups. */
export function forEachPinned(
  memory: HeapView,
  slot: Address,
  visit: (block: Pointer) => void,
): void {
  const { words } = memory;
  for (let group = slot + FIRST_GROUP; group !== NULL; group = words[group + NEXT_GROUP]) {
    if (group !== slot + FIRST_GROUP) visit(group);
    for (let block = words[group + FIRST_BLOCK]; block !== NULL; block = words[block + LINK]) {
      visit(block);
    }
  }
}
