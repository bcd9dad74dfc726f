/** The steps that replace a page: count, format, freeze and copy. JavaScript allocates and publishes. */
import {
  CENSUS,
  GROUP_BYTES,
  GROUPS,
  MOST_BYTES,
  MOST_ENTRIES,
  RECORD_LABEL,
  SLOT_PRESENT,
  TAKEN_BYTES,
  TAKEN_ENTRIES,
  VECTOR_BYTES,
} from '../src/bridge/layout';
import { setBits } from './atomics';
import { hasRoom, ONE_ENTRY } from './change';
import {
  candidatesIn,
  endOfSlots,
  FROZEN,
  hashIn,
  homeGroup,
  KEY_BITS,
  keyBitsOfRecord,
  nextGroup,
  presentIn,
  recordBytes,
  recordOf,
  SLOT_BYTES,
  slotsOf,
  slotWith,
  valueIn,
} from './page';
import { touchPage } from './seldom/warm';
import { bytesOf, scratch, setWord, wordAt } from './thread';

function addToCensus(offset: u32, count: u32): void {
  setWord(scratch, offset, wordAt(scratch, offset) + count);
}

/**
 * Adds the page's entries to the CENSUS, as upper ones if their hash has `splitBit`. The reads are
 * plain, so the counts are only a guess until this thread has frozen the page.
 */
export function count(address: u32, hasRecords: bool, splitBit: u32): void {
  const page = bytesOf(address);
  const end = endOfSlots(page);
  if (hasRecords) touchPage(page);
  let all: u64 = 0;
  let upper: u64 = 0;
  for (let group = slotsOf(page); group < end; group += GROUP_BYTES) {
    for (let slots = presentIn(group); slots !== 0; slots &= slots - 1) {
      const low = load<u32>(group + ctz(slots) * SLOT_BYTES);
      const bytes = hasRecords ? recordBytes(wordAt(recordOf(page, low), RECORD_LABEL)) : 0;
      all += ONE_ENTRY + u64(bytes);
      upper += select<u64>(
        ONE_ENTRY + u64(bytes),
        0,
        (hashIn(hasRecords, page, low) & splitBit) !== 0,
      );
    }
  }
  addToCensus(CENSUS, u32((all - upper) >> 32));
  addToCensus(CENSUS + 1, u32(all - upper));
  addToCensus(CENSUS + 2, u32(upper >> 32));
  addToCensus(CENSUS + 3, u32(upper));
}

/** Makes an empty page in a block that no other thread knows of. */
export function format(address: u32, groups: u32, entries: u32, bytes: u32): void {
  const page = bytesOf(address);
  setWord(page, GROUPS, groups);
  const end = endOfSlots(page);
  setWord(page, MOST_ENTRIES, entries);
  setWord(page, TAKEN_ENTRIES, 0);
  setWord(page, TAKEN_BYTES, u32(end - page));
  setWord(page, MOST_BYTES, u32(end - page) + bytes);
  for (let at = slotsOf(page); at < end; at += VECTOR_BYTES) v128.store(at, i64x2.splat(0));
}

/** The paper's Freeze. Any thread may repeat it. No write succeeds on a slot that it has passed. */
export function freeze(address: u32): void {
  const page = bytesOf(address);
  const end = endOfSlots(page);
  for (let at = slotsOf(page); at < end; at += SLOT_BYTES) setBits(at, u64(FROZEN));
}

/** Adds an entry of `source` to a private page. False if that has no room. */
function place(hasRecords: bool, source: usize, slot: u64, hash: u32, page: usize): bool {
  let keyBits = u32(slot) & KEY_BITS;
  const record = recordOf(source, keyBits);
  const bytes = hasRecords ? recordBytes(wordAt(record, RECORD_LABEL)) : 0;
  const taken = load<u64>(page + bytesOf(TAKEN_BYTES));
  if (!hasRoom(page, taken, bytes)) return false;
  store<u64>(page + bytesOf(TAKEN_BYTES), taken + ONE_ENTRY + u64(bytes));
  if (hasRecords) {
    // Whole vectors: a page ends in padding, and the next record overwrites the excess.
    for (let at: u32 = 0; at < bytes; at += VECTOR_BYTES) {
      v128.store(page + u32(taken) + at, v128.load(record + at));
    }
    keyBits = keyBitsOfRecord(hash, u32(taken));
  }
  const groups = wordAt(page, GROUPS);
  let group = homeGroup(page, groups, hash);
  let empty = candidatesIn(group, 0);
  for (; empty === 0; empty = candidatesIn(group, 0)) group = nextGroup(page, groups, group);
  store<u64>(group + ctz(empty) * SLOT_BYTES, slotWith(keyBits | SLOT_PRESENT, valueIn(slot)));
  return true;
}

/**
 * Copies the present keys of a page that this thread has frozen: those whose hash has `splitBit` to
 * `upper`, and the rest to `lower`. False if they do not fit. Plain: the freeze read each slot's
 * last change, and other freezes write the same bytes.
 */
export function copy(address: u32, hasRecords: bool, splitBit: u32, lower: u32, upper: u32): bool {
  const page = bytesOf(address);
  const end = endOfSlots(page);
  for (let group = slotsOf(page); group < end; group += GROUP_BYTES) {
    for (let slots = presentIn(group); slots !== 0; slots &= slots - 1) {
      const slot = load<u64>(group + ctz(slots) * SLOT_BYTES);
      const hash = hashIn(hasRecords, page, u32(slot));
      const target = bytesOf(select<u32>(upper, lower, (hash & splitBit) !== 0));
      if (!place(hasRecords, page, slot, hash, target)) return false;
    }
  }
  return true;
}
