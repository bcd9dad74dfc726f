/**
 * Blocks, and the pools in a slot that reuse short ones with no atomic operation.
 *
 * A pool is a stack linked through its blocks. A single store makes each push or pop, so a killed
 * thread leaves whole pools. What a full pool cannot take goes back to the bitmap.
 */

import {
  GRANULE_SHIFT,
  GRANULE_WORDS,
  IN_USE,
  LENGTH_MASK,
  LINK,
  LONG_LENGTH,
  PAYLOAD,
  POOLED_WORDS,
  POOLS,
  RING,
  SHAPE,
} from '../memory/offsets';
import { type Address, NULL, type Pointer } from '../memory/pointer';
import { freeRange } from './bitmap';
import { claim, claimed, type Reach } from './heap';
import type { HeapView } from './heap-view';

/** In a pooled block: the granules in its pool from it down. Word 1 of the arena, for NULL, is 0. */
const DEPTH = 1;
const REFILL_GRANULES = 64;
/** Negative, with clear tags: as a pointer it leads outside every view. */
const POISON_WORD = 0xdeadbee0 | 0;

/** The granules that a block of `length` words takes, with the prefix of a long one. */
export function granulesFor(length: number): number {
  return ((length + GRANULE_WORDS - 1) >> GRANULE_SHIFT) + (length > LENGTH_MASK ? 1 : 0);
}

export function firstGranuleOf(block: Pointer, length: number): number {
  return (block >> GRANULE_SHIFT) - (length > LENGTH_MASK ? 1 : 0);
}

function push(words: Int32Array, pool: Address, block: Pointer, depth: number): void {
  words[block + LINK] = words[pool];
  words[block + DEPTH] = depth;
  words[pool] = block;
}

const poolOf = (slot: Address, granules: number): Address => slot + POOLS + granules - 1;

/** A pooled block for `length` words, or NULL. The caller writes its header. */
export function takePooled(words: Int32Array, slot: Address, length: number): Pointer {
  if (length > POOLED_WORDS) return NULL;
  const granules = (length + GRANULE_WORDS - 1) >> GRANULE_SHIFT;
  const pool = poolOf(slot, granules);
  const block = words[pool];
  if (block !== NULL) {
    words[pool] = words[block + LINK];
    words[slot + IN_USE] += granules;
  }
  return block;
}

/** As `takePooled`, but claims from the bitmap when the pool is empty, and refills it. */
export function takeBlock(memory: HeapView, slot: Address, length: number, reach: Reach): Pointer {
  const pooled = takePooled(memory.words, slot, length);
  if (pooled !== NULL) return pooled;
  const size = granulesFor(length);
  const refill = Math.min(REFILL_GRANULES, memory.poolWords >> GRANULE_SHIFT);
  const count = length > POOLED_WORDS ? 1 : Math.max((refill / size) | 0, 1);
  if (!claim(memory, slot, size, count, reach)) return NULL;
  const { words } = memory;
  const { start, end } = claimed;
  for (let spare = end - size; spare > start; spare -= size) {
    push(words, poolOf(slot, size), spare << GRANULE_SHIFT, end - spare);
  }
  words[slot + IN_USE] += size;
  if (length <= LENGTH_MASK) return start << GRANULE_SHIFT;
  const block = (start + 1) << GRANULE_SHIFT;
  words[block + LONG_LENGTH] = length;
  return block;
}

/** Frees a block that no thread can reach. */
export function freeBlock(memory: HeapView, slot: Address, block: Pointer): void {
  const { words } = memory;
  const length = memory.lengthOf(block);
  const granules = granulesFor(length);
  if (memory.poison) poison(words, block, length);
  words[slot + IN_USE] -= granules;
  if (length <= POOLED_WORDS && !memory.tight) {
    const pool = poolOf(slot, granules);
    const depth = words[words[pool] + DEPTH] + granules;
    if (depth << GRANULE_SHIFT <= memory.poolWords) {
      push(words, pool, block, depth);
      return;
    }
  }
  const start = firstGranuleOf(block, length);
  freeRange(memory, slot, start, start + granules);
}

function poison(words: Int32Array, block: Pointer, length: number): void {
  words[block + SHAPE] = POISON_WORD;
  words.fill(POISON_WORD, block + PAYLOAD, block + length);
}

export function forEachPooled(
  memory: HeapView,
  slot: Address,
  visit: (block: Pointer, granules: number, pool: Address) => void,
): void {
  const { words } = memory;
  for (let granules = 1; poolOf(slot, granules) < slot + RING; granules++) {
    const pool = poolOf(slot, granules);
    for (let block = words[pool]; block !== NULL; ) {
      const next = words[block + LINK];
      visit(block, granules, pool);
      block = next;
    }
  }
}

/** Gives all of a slot's pooled blocks back to the bitmap. */
export function emptyPools(memory: HeapView, slot: Address): void {
  forEachPooled(memory, slot, (block, granules, pool) => {
    memory.words[pool] = memory.words[block + LINK];
    const start = block >> GRANULE_SHIFT;
    freeRange(memory, slot, start, start + granules);
  });
}
