/** Changes a slot: the paper's Invoke. Every write is one compare-and-swap of the whole slot. */
import {
  LOST,
  MOST_BYTES,
  MOST_ENTRIES,
  REBUILD,
  RECORD_HASH,
  RECORD_KEY,
  RECORD_LABEL,
  SLOT_PRESENT,
  TAKEN_BYTES,
  VECTOR_BYTES,
} from '../src/bridge/layout';
import { compareAndSwap, fetchAndAdd, loadPair } from './atomics';
import {
  FROZEN,
  KEY_BITS,
  keyBitsOfRecord,
  keyBitsOfWord,
  recordBytes,
  slotWith,
  USED,
} from './page';
import { AS_WORD } from './probe';
import { bytesOf, setWord, wordAt } from './thread';

export const DONE = 0;
export const ONE_ENTRY: u64 = u64(1) << 32;

export function hasRoom(page: usize, taken: u64, bytes: u32): bool {
  return (
    u32(taken >> 32) < wordAt(page, MOST_ENTRIES) && u32(taken) + bytes <= wordAt(page, MOST_BYTES)
  );
}

/** Claims the right to fill one slot, and room for its record. Returns the record's offset, or 0. */
function reserve(page: usize, bytes: u32): u32 {
  const counter = page + bytesOf(TAKEN_BYTES);
  // Looking first keeps refused inserts in a full arena from wrapping the counter round.
  if (!hasRoom(page, loadPair(counter), bytes)) return 0;
  const taken = fetchAndAdd(counter, ONE_ENTRY + u64(bytes));
  return hasRoom(page, taken, bytes) ? u32(taken) : 0;
}

/** Writes nothing past the record's end, where another thread may be writing the next. */
function writeRecord(record: usize, hash: u32, key: usize, label: u32): void {
  setWord(record, RECORD_HASH, hash);
  setWord(record, RECORD_LABEL, label);
  const target = record + bytesOf(RECORD_KEY);
  const length = recordBytes(label) - u32(bytesOf(RECORD_KEY));
  let at: u32 = 0;
  for (; at + VECTOR_BYTES <= length; at += VECTOR_BYTES)
    v128.store(target + at, v128.load(key + at));
  for (; at < length; at += 4) store<u32>(target + at, load<u32>(key + at));
}

/** Gives the slot at `at`, which held `slot`, the key with this value. REBUILD, LOST, or 0. */
export function put(
  given: i32,
  page: usize,
  at: usize,
  slot: u64,
  hash: u32,
  key: usize,
  label: u32,
  value: i32,
): i32 {
  if (u32(slot) & FROZEN) return REBUILD;
  let keyBits = u32(slot) & KEY_BITS;
  if ((keyBits & USED) === 0) {
    const offset = reserve(page, given === AS_WORD ? 0 : recordBytes(label));
    if (offset === 0) return REBUILD;
    if (given !== AS_WORD) writeRecord(page + offset, hash, key, label);
    keyBits = given === AS_WORD ? keyBitsOfWord(hash) : keyBitsOfRecord(hash, offset);
  }
  return compareAndSwap(at, slot, slotWith(keyBits | SLOT_PRESENT, value)) ? DONE : LOST;
}

/** Deletes the slot's key, which stays in it for the probes that pass. REBUILD, LOST, or 0. */
export function erase(at: usize, slot: u64): i32 {
  if (u32(slot) & FROZEN) return REBUILD;
  return compareAndSwap(at, slot, slotWith(u32(slot) & KEY_BITS, 0)) ? DONE : LOST;
}
