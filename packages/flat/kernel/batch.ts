/** Runs one request on many keys, a stride at a time: hash them, warm the cache, do each. */
import {
  ABSENT,
  ANSWER,
  ERASE,
  FIND,
  ITEM_HASH,
  ITEM_KEY,
  ITEM_LABEL,
  ITEM_STATUS,
  ITEM_VALUE,
  ITEMS,
  LENGTH_MASK,
  NO_LABEL,
  PRESENT,
  REFUSED,
} from '../src/bridge/layout';
import { apply } from './apply';
import { deepest, findCell } from './directory';
import { absorb, hashOfState, hashWord } from './hash';
import { AS_BYTES, AS_WORD } from './probe';
import { ITEM_BYTES, STRIDE, warmCache } from './seldom/warm';
import { bytesOf, scratch, setWord, wordAt } from './thread';

/** A directory this deep has more pages than a core's own cache holds. */
const UNCACHED_DEPTH: u32 = 7;

function hashAll(given: i32, root: usize, first: usize, end: usize): void {
  for (let item = first; item < end; item += ITEM_BYTES) {
    const key = wordAt(item, ITEM_KEY);
    const label = wordAt(item, ITEM_LABEL);
    if (label === u32(NO_LABEL)) continue;
    const hash =
      given === AS_WORD
        ? hashWord(root, key)
        : hashOfState(absorb(root, u64(label), scratch + key, label & LENGTH_MASK));
    setWord(item, ITEM_HASH, hash);
  }
}

/**
 * Does the ITEMS from `from` up to `to`, and counts each key that comes or goes in the word at `cell`.
 * Returns the index of the first that it could not do, and leaves the reason at ANSWER.
 */
function runAs(given: i32, table: u32, from: u32, to: u32, request: i32, cell: u32): u32 {
  const root = bytesOf(table);
  const size = bytesOf(cell);
  const items = scratch + bytesOf(ITEMS);
  const end = items + to * ITEM_BYTES;
  const isLarge = findCell(root, 0, true) !== 0 && deepest >= UNCACHED_DEPTH;
  const changes = request === ERASE ? PRESENT : request === FIND ? REFUSED : ABSENT;
  let item = items + from * ITEM_BYTES;
  let inserted = changes === ABSENT ? STRIDE : 0;
  while (item < end) {
    const stop = min(item + STRIDE * ITEM_BYTES, end);
    hashAll(given, root, item, stop);
    if (isLarge) warmCache(given, root, item, stop, inserted > 1);
    inserted = 0;
    for (; item < stop; item += ITEM_BYTES) {
      const label = wordAt(item, ITEM_LABEL);
      let status = REFUSED;
      if (label !== u32(NO_LABEL)) {
        const hash = wordAt(item, ITEM_HASH);
        const key = scratch + wordAt(item, ITEM_KEY);
        const value = item + bytesOf(ITEM_VALUE);
        status = apply(given, root, hash, key, label, request, load<i32>(value), value);
      }
      if (status < 0) {
        setWord(scratch, ANSWER, status);
        return u32(item - items) / ITEM_BYTES;
      }
      // Key by key, so that a kill leaves the size out by one at most. Only this thread writes it.
      if (status === changes) {
        store<i32>(size, load<i32>(size) + 1);
        inserted++;
      }
      setWord(item, ITEM_STATUS, status);
    }
  }
  return to;
}

export function runWords(root: u32, from: u32, to: u32, request: i32, cell: u32): u32 {
  return runAs(AS_WORD, root, from, to, request, cell);
}

export function runBytes(root: u32, from: u32, to: u32, request: i32, cell: u32): u32 {
  return runAs(AS_BYTES, root, from, to, request, cell);
}
