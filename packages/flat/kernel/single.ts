/** The entry points for one key. Bytes are given in the scratch space, at KEY. */
import {
  ABSENT,
  ANSWER,
  BOXED_LABEL,
  FOUND_KEY,
  FOUND_PAGE,
  IN_PAGE,
  KEY,
  KEY_MODE,
  LENGTH_MASK,
  PRESENT,
  RECORD_KEY,
  RECORD_LABEL,
  SLOT_PRESENT,
  STALE,
  WORD_KEYS,
} from '../src/bridge/layout';
import { apply, contains } from './apply';
import { erase, put } from './change';
import { findCell, pageOf } from './directory';
import { absorb, hashOfState, hashWord } from './hash';
import { isSoughtValue } from './host';
import { recordOf, valueIn } from './page';
import { AS_BOX, AS_BYTES, AS_HASH, AS_WORD, probe, seen } from './probe';
import { bytesOf, isCurrent, scratch, setWord, wordAt } from './thread';

function stagedKey(): usize {
  return scratch + bytesOf(KEY);
}

function answer(): usize {
  return scratch + bytesOf(ANSWER);
}

export function hashOfWord(root: u32, word: u32): u32 {
  return hashWord(bytesOf(root), word);
}

export function hashOfBytes(root: u32, label: u32): u32 {
  return hashOfState(absorb(bytesOf(root), u64(label), stagedKey(), label & LENGTH_MASK));
}

let longState: u64 = 0;

/** Hashes a long key, a block at a time. Returns the hash of all the blocks since the first. */
export function hashOfBlock(root: u32, length: u32, isFirst: bool): u32 {
  longState = absorb(bytesOf(root), isFirst ? u64(BOXED_LABEL) : longState, stagedKey(), length);
  return hashOfState(longState);
}

export function findWord(root: u32, word: u32): i32 {
  return contains(AS_WORD, bytesOf(root), hashOfWord(root, word), 0, 0, answer());
}

export function findBytes(root: u32, label: u32): i32 {
  return contains(AS_BYTES, bytesOf(root), hashOfBytes(root, label), stagedKey(), label, answer());
}

export function writeWord(root: u32, word: u32, request: i32, operand: i32): i32 {
  return apply(AS_WORD, bytesOf(root), hashOfWord(root, word), 0, 0, request, operand, answer());
}

export function writeBytes(root: u32, label: u32, request: i32, operand: i32): i32 {
  const hash = hashOfBytes(root, label);
  return apply(AS_BYTES, bytesOf(root), hash, stagedKey(), label, request, operand, answer());
}

// Any other write comes in two steps, between which JavaScript decides what to store.
let locatedAs: i32 = 0;
let locatedPage: usize = 0;
let locatedSlot: usize = 0;

/** Finds the key, and leaves its value at ANSWER. All that the slot names is then protected. */
export function locate(root: u32, hash: u32, label: u32): i32 {
  const isWord = wordAt(bytesOf(root), KEY_MODE) === WORD_KEYS;
  locatedAs = isWord ? AS_WORD : label === BOXED_LABEL ? AS_BOX : AS_BYTES;
  const cell = findCell(bytesOf(root), hash, false);
  if (cell === 0) return STALE;
  locatedPage = pageOf(cell);
  setWord(scratch, FOUND_PAGE, u32(locatedPage >> 2));
  locatedSlot = probe(locatedAs, cell, hash, stagedKey(), label);
  if (locatedSlot === 0) return STALE;
  if ((u32(seen) & SLOT_PRESENT) === 0) return ABSENT;
  // A boxed key was checked before its comparison, which may be too long to finish within an era.
  if (locatedAs !== AS_BOX && !isCurrent()) return STALE;
  setWord(scratch, ANSWER, valueIn(seen));
  if (locatedAs === AS_BOX) {
    setWord(scratch, FOUND_KEY, wordAt(recordOf(locatedPage, u32(seen)), RECORD_KEY));
  }
  return PRESENT;
}

/** As `locate`, for any key with the hash whose value `isSoughtValue`. Only an erase may follow. */
export function locateByHash(root: u32, hash: u32): i32 {
  const isWord = wordAt(bytesOf(root), KEY_MODE) === WORD_KEYS;
  const cell = findCell(bytesOf(root), hash, false);
  if (cell === 0) return STALE;
  locatedPage = pageOf(cell);
  setWord(scratch, FOUND_PAGE, u32(locatedPage >> 2));
  locatedSlot = probe(isWord ? AS_WORD : AS_HASH, cell, hash, 0, 0);
  if (locatedSlot === 0) return STALE;
  if ((u32(seen) & SLOT_PRESENT) === 0) return ABSENT;
  let key: u32 = IN_PAGE;
  if (isWord) {
    // Only one such key has the hash, so the probe did not look at its value.
    if (!isCurrent()) return STALE;
    if (!isSoughtValue(valueIn(seen))) return ABSENT;
  } else {
    const record = recordOf(locatedPage, u32(seen));
    if (wordAt(record, RECORD_LABEL) === BOXED_LABEL) key = wordAt(record, RECORD_KEY);
  }
  setWord(scratch, ANSWER, valueIn(seen));
  setWord(scratch, FOUND_KEY, key);
  return PRESENT;
}

/** Stores the value, if the slot is as `locate` found it. REBUILD, LOST, or 0. */
export function putLocated(hash: u32, label: u32, value: i32): i32 {
  return put(locatedAs, locatedPage, locatedSlot, seen, hash, stagedKey(), label, value);
}

export function eraseLocated(): i32 {
  return erase(locatedSlot, seen);
}
