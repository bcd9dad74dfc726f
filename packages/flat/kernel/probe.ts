/**
 * Finds a key's slot: the paper's HasMember. A slot keeps its key for the life of the page, and an
 * insert takes the first empty slot of its probe, so two threads with one key meet at one slot.
 */
import {
  LENGTH_MASK,
  RECORD_HASH,
  RECORD_KEY,
  RECORD_LABEL,
  SLOT_PRESENT,
  VECTOR_BYTES,
} from '../src/bridge/layout';
import { loadPair } from './atomics';
import { groupsOf, pageOf } from './directory';
import { isSoughtValue, isStagedKey } from './host';
import {
  candidatesIn,
  homeGroup,
  KEY_BITS,
  keyBitsOfWord,
  nextGroup,
  recordOf,
  SLOT_BYTES,
  tagOf,
  USED,
  valueIn,
} from './page';
import { bytesOf, isCurrent, wordAt } from './thread';

// How a key is given. Callers pass a constant where they can, and inlining drops the other cases.
export const AS_WORD = 0;
export const AS_BYTES = 1;
export const AS_BOX = 2;
/** Any present key with the hash, whose value `isSoughtValue`. */
export const AS_HASH = 3;

/** What the last `probe` loaded from the slot that it returned. */
export let seen: u64 = 0;

/** Reads up to a vector past both ends, and masks that. */
function areEqual(left: usize, right: usize, length: u32): bool {
  let at: u32 = 0;
  for (; at + VECTOR_BYTES < length; at += VECTOR_BYTES) {
    if (v128.any_true(v128.xor(v128.load(left + at), v128.load(right + at)))) return false;
  }
  const same = i8x16.bitmask(i8x16.eq(v128.load(left + at), v128.load(right + at)));
  return u32(ctz(~same)) >= length - at;
}

/** The slot that has the key, or else the empty one where it belongs. 0 if the era has moved on. */
export function probe(given: i32, cell: u64, hash: u32, key: usize, label: u32): usize {
  const page = pageOf(cell);
  let group = homeGroup(page, groupsOf(cell), hash);
  let candidates = candidatesIn(group, tagOf(hash));
  while (true) {
    // A page always keeps an empty slot, so this ends.
    while (candidates === 0) {
      group = nextGroup(page, groupsOf(cell), group);
      candidates = candidatesIn(group, tagOf(hash));
    }
    const at = group + ctz(candidates) * SLOT_BYTES;
    candidates &= candidates - 1;
    seen = loadPair(at);
    const low = u32(seen);
    if (given === AS_WORD) {
      // One branch for both a hit and a miss, which the processor then always predicts.
      if (min(low & KEY_BITS, (low & KEY_BITS) ^ keyBitsOfWord(hash)) === 0) return at;
      continue;
    }
    if ((low & USED) === 0) return at;
    // Plain: a record is written before the compare-and-swap that fills its slot.
    const record = recordOf(page, low);
    if (wordAt(record, RECORD_HASH) !== hash) continue;
    if (given !== AS_HASH && wordAt(record, RECORD_LABEL) !== label) continue;
    if (given === AS_BYTES) {
      if (areEqual(record + bytesOf(RECORD_KEY), key, label & LENGTH_MASK)) return at;
    } else if (low & SLOT_PRESENT) {
      // A boxed key's blob is retired when the key is deleted, so its slot is never revived.
      if (!isCurrent()) return 0;
      if (given === AS_HASH) {
        if (isSoughtValue(valueIn(seen))) return at;
      } else if (isStagedKey(wordAt(record, RECORD_KEY))) return at;
    }
  }
}
