/**
 * In a large table a key waits for two cache misses, its slot and its record. So the slots of a
 * stride of keys are touched first, and then their records, and the misses overlap. The reads are
 * plain and their values are dropped, so they need only lie inside the memory.
 */
import {
  ITEM_HASH,
  ITEM_LABEL,
  ITEM_WORDS,
  KEY,
  LONGEST_KEY,
  RECORD_KEY,
} from '../../src/bridge/layout';
import { findCell, groupsOf, pageOf } from '../directory';
import { candidatesIn, endOfRecords, homeGroup, recordOf, SLOT_BYTES, tagOf, USED } from '../page';
import { AS_WORD } from '../probe';
import { bytesOf, scratch, setWord, wordAt } from '../thread';

export const ITEM_BYTES: u32 = ITEM_WORDS * 4;
/** Two addresses for each key of a stride fit at KEY, for which a batch has no other use. */
export const STRIDE: u32 = LONGEST_KEY / 8;
const CACHE_LINE_BYTES: u32 = 64;
const LAST_SLOT: u32 = 0x80;

/** Keeps the compiler from dropping the loads. */
export let touched: u32 = 0;

/** A loop so short that the processor has many of its loads under way at once. */
function touch(addresses: usize, count: u32): void {
  let sum: u32 = 0;
  for (let index: u32 = 0; index < count; index++) sum += load<u8>(wordAt(addresses, index));
  touched = sum;
}

/** Reads a page in order, which is much faster than the same lines in the order of their slots. */
export function touchPage(page: usize): void {
  const end = endOfRecords(page);
  let sum: u32 = 0;
  for (let at = page; at < end; at += CACHE_LINE_BYTES) sum += load<u8>(at);
  touched = sum;
}

/** With `inserts`, also touches where each page counts its entries, and where its next record goes. */
export function warmCache(given: i32, root: usize, first: usize, stop: usize, inserts: bool): void {
  const near = scratch + bytesOf(KEY);
  const far = near + bytesOf(STRIDE);
  let count: u32 = 0;
  for (let item = first; item < stop; item += ITEM_BYTES) {
    const hash = wordAt(item, ITEM_HASH);
    const cell = findCell(root, hash, false);
    if (cell === 0) return;
    setWord(near, count, u32(homeGroup(pageOf(cell), groupsOf(cell), hash)));
    setWord(far, count++, u32(pageOf(cell)));
  }
  touch(near, count);
  if (inserts) touch(far, count);
  if (given === AS_WORD) return;
  const lastByte = (u32(memory.size()) << 16) - 1;
  for (let index: u32 = 0; index < count; index++) {
    const item = first + index * ITEM_BYTES;
    const group = wordAt(near, index);
    const page = wordAt(far, index);
    const place = ctz(candidatesIn(group, tagOf(wordAt(item, ITEM_HASH))) | LAST_SLOT);
    const low = load<u32>(group + place * SLOT_BYTES);
    const next = inserts ? endOfRecords(page) : group;
    const record = select<u32>(u32(recordOf(page, low)), next, (low & USED) !== 0);
    const length = u32(bytesOf(RECORD_KEY)) + (wordAt(item, ITEM_LABEL) & (LONGEST_KEY - 1));
    setWord(near, index, min(record, lastByte));
    setWord(far, index, min(record + length - 1, lastByte));
  }
  touch(near, count);
  touch(far, count);
}
