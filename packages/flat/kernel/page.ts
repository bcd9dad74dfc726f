/** The parts of a page and of a slot. A page's geometry is set before the page is published. */
import {
  GROUP_BYTES,
  GROUPS,
  LEAST_WORD_DEPTH,
  LENGTH_MASK,
  MOST_BYTES,
  PAGE_HEADER_BYTES,
  RECORD_HASH,
  RECORD_KEY,
  TAKEN_BYTES,
} from '../src/bridge/layout';
import { bytesOf, wordAt } from './thread';

export const SLOT_BYTES: u32 = 8;
export const USED: u32 = 0x80;
export const FROZEN: u32 = 0x80000000;
const TAG_BITS: u32 = 7;
const TAG_MASK: u32 = 0x7f;
const REST_SHIFT: u32 = 8;
const REST_MASK: u32 = 0x3fffff;
/** The bits of a slot that say which key it has. They never change once it is USED. */
export const KEY_BITS: u32 = 0x3fffffff;
const SPREAD: u32 = 0x9e3779b1;

export function slotsOf(page: usize): usize {
  return (page + PAGE_HEADER_BYTES + GROUP_BYTES - 1) & ~(GROUP_BYTES - 1);
}

export function endOfSlots(page: usize): usize {
  return slotsOf(page) + wordAt(page, GROUPS) * GROUP_BYTES;
}

/** Only a hint: the reads are plain. */
export function endOfRecords(page: usize): usize {
  return page + min(wordAt(page, TAKEN_BYTES), wordAt(page, MOST_BYTES));
}

/** Where a probe starts. It mixes the bits that a slot keeps, so keys in hash order do not cluster. */
export function homeGroup(page: usize, groups: u32, hash: u32): usize {
  const mixed = (hash << LEAST_WORD_DEPTH) * SPREAD;
  return slotsOf(page) + u32((u64(mixed) * u64(groups)) >> 32) * GROUP_BYTES;
}

export function nextGroup(page: usize, groups: u32, group: usize): usize {
  const next = group + GROUP_BYTES;
  return next === slotsOf(page) + groups * GROUP_BYTES ? slotsOf(page) : next;
}

export function tagOf(hash: u32): u32 {
  return USED | (hash & TAG_MASK);
}

export function keyBitsOfWord(hash: u32): u32 {
  return tagOf(hash) | (((hash >> TAG_BITS) & REST_MASK) << REST_SHIFT);
}

export function keyBitsOfRecord(hash: u32, byteOffset: u32): u32 {
  return tagOf(hash) | ((byteOffset >> 2) << REST_SHIFT);
}

export function recordOf(page: usize, keyBits: u32): usize {
  return page + bytesOf((keyBits >> REST_SHIFT) & REST_MASK);
}

export function recordBytes(label: u32): u32 {
  return u32(bytesOf(RECORD_KEY + (((label & LENGTH_MASK) + 3) >> 2)));
}

/** Of a 32-bit key, this lacks the top LEAST_WORD_DEPTH bits. */
export function hashIn(hasRecords: bool, page: usize, keyBits: u32): u32 {
  if (hasRecords) return wordAt(recordOf(page, keyBits), RECORD_HASH);
  return (keyBits & TAG_MASK) | (((keyBits >> REST_SHIFT) & REST_MASK) << TAG_BITS);
}

export function slotWith(low: u32, value: i32): u64 {
  return (u64(u32(value)) << 32) | u64(low);
}

export function valueIn(slot: u64): i32 {
  return i32(slot >> 32);
}

/** The low words of four slots. */
function lowsAt(slots: usize): v128 {
  return i32x4.shuffle(v128.load(slots), v128.load(slots, 16), 0, 2, 4, 6);
}

function tagsOfFour(slots: usize): v128 {
  return i32x4.shr_s(i32x4.shl(lowsAt(slots), 24), 24);
}

/** A bit for each slot of the group whose key is present, by plain reads. */
export function presentIn(group: usize): u32 {
  // The shift takes SLOT_PRESENT to the sign bit.
  const first = i32x4.bitmask(i32x4.shl(lowsAt(group), 1));
  return first | (i32x4.bitmask(i32x4.shl(lowsAt(group + 32), 1)) << 4);
}

/**
 * A bit for each slot of the group that is empty or has the tag. The reads are plain, and may tear
 * between bytes. But a tag is one byte that is written once, so a slot that is left out is surely
 * another key's, and the caller loads the others atomically.
 */
export function candidatesIn(group: usize, tag: u32): u32 {
  const tags = i16x8.narrow_i32x4_s(tagsOfFour(group), tagsOfFour(group + 32));
  const hits = v128.or(i16x8.eq(tags, i16x8.splat(i8(tag))), i16x8.eq(tags, i16x8.splat(0)));
  return i16x8.bitmask(hits);
}
