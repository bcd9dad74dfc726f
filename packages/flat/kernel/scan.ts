/** Lists the entries in a range of hashes, for iteration. */
import {
  GROUP_BYTES,
  ITEM_HASH,
  ITEM_KEY,
  ITEM_SLOT,
  ITEM_VALUE,
  ITEM_WORDS,
  ITEMS,
  KEY_MODE,
  LAST_HASH,
  LEAST_WORD_DEPTH,
  MOST_ENTRIES,
  RESUME,
  SLOT_PRESENT,
  WORD_KEYS,
} from '../src/bridge/layout';
import { loadPair } from './atomics';
import { deepest, findCell, pageOf } from './directory';
import { wordWithHash } from './hash';
import { endOfSlots, hashIn, presentIn, recordOf, SLOT_BYTES, slotsOf, valueIn } from './page';
import { touchPage } from './seldom/warm';
import { bytesOf, scratch, setWord, wordAt } from './thread';

/** Every step reads the whole page, so it gives up to this many times the entries that are wanted. */
const SURPLUS: u32 = 8;
const DEEPEST: u32 = 31;
const ALL_BITS: u32 = 0xffffffff;

/** The page with the hashes from `first` to the one left at LAST_HASH. 0 if the era has moved on. */
export function startScan(root: u32, first: u32, wanted: u32): u32 {
  const page = pageOf(findCell(bytesOf(root), first, true));
  if (page === 0) return 0;
  // Half of a merged page may not be in force yet, so the range is that of the longer directory.
  const halvings = 32 - clz(wordAt(page, MOST_ENTRIES) / (SURPLUS * wanted));
  const depth = min(deepest + halvings, DEEPEST);
  setWord(scratch, LAST_HASH, first | (ALL_BITS >> depth));
  setWord(scratch, RESUME, u32(slotsOf(page) >> 2));
  if (halvings === 0) touchPage(page);
  return u32(page >> 2);
}

/** Puts up to `most` entries in ITEMS and returns how many. RESUME is 0 once the page is done. */
export function collect(rootAddress: u32, address: u32, first: u32, most: u32): u32 {
  const root = bytesOf(rootAddress);
  const page = bytesOf(address);
  const hasRecords = wordAt(root, KEY_MODE) !== WORD_KEYS;
  const topBits = hasRecords ? 0 : first & ~(ALL_BITS >> LEAST_WORD_DEPTH);
  const span = wordAt(scratch, LAST_HASH) - first;
  const end = endOfSlots(page);
  let count: u32 = 0;
  let group = bytesOf(wordAt(scratch, RESUME));
  for (; group < end && count + GROUP_BYTES / SLOT_BYTES <= most; group += GROUP_BYTES) {
    // Plain: a key that is present throughout has the bit in every write that this can see.
    for (let slots = presentIn(group); slots !== 0; slots &= slots - 1) {
      const at = group + ctz(slots) * SLOT_BYTES;
      const slot = loadPair(at);
      if ((u32(slot) & SLOT_PRESENT) === 0) continue;
      const hash = hashIn(hasRecords, page, u32(slot)) | topBits;
      const item = scratch + bytesOf(ITEMS + count * ITEM_WORDS);
      const key = hasRecords ? u32(recordOf(page, u32(slot)) >> 2) : wordWithHash(root, hash);
      setWord(item, ITEM_KEY, key);
      setWord(item, ITEM_SLOT, u32(at >> 2));
      setWord(item, ITEM_VALUE, valueIn(slot));
      setWord(item, ITEM_HASH, hash);
      // With no branch, which would be mispredicted: an item out of range is overwritten.
      count += u32(hash - first <= span);
    }
  }
  setWord(scratch, RESUME, group < end ? u32(group >> 2) : 0);
  return count;
}
