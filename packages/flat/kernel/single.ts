/** The entry points for one key. Bytes are given in the scratch space, at KEY. */
import {
  ABSENT,
  ANSWER,
  ANY_LABEL,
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

/**
 * Finds the key, and leaves its value at ANSWER. All that the slot names is then protected. With
 * ANY_LABEL it finds any key with the hash whose value `isSoughtValue`, and only an erase may follow.
 */
export function locate(root: u32, hash: u32, label: u32): i32 {
  const isWord = wordAt(bytesOf(root), KEY_MODE) === WORD_KEYS;
  const isAny = label === ANY_LABEL;
  locatedAs = isWord ? AS_WORD : isAny ? AS_HASH : label === BOXED_LABEL ? AS_BOX : AS_BYTES;
  const cell = findCell(bytesOf(root), hash, false);
  if (cell === 0) return STALE;
  locatedPage = pageOf(cell);
  setWord(scratch, FOUND_PAGE, u32(locatedPage >> 2));
  locatedSlot = probe(locatedAs, cell, hash, stagedKey(), label);
  if (locatedSlot === 0) return STALE;
  if ((u32(seen) & SLOT_PRESENT) === 0) return ABSENT;
  // The others were checked before their comparison, which may be too long to finish within an era.
  if ((isWord || locatedAs === AS_BYTES) && !isCurrent()) return STALE;
  // Only one 32-bit key has the hash, so the probe did not look at its value.
  if (isWord && isAny && !isSoughtValue(valueIn(seen))) return ABSENT;
  setWord(scratch, ANSWER, valueIn(seen));
  const record = recordOf(locatedPage, u32(seen));
  const isBoxed = !isWord && wordAt(record, RECORD_LABEL) === BOXED_LABEL;
  setWord(scratch, FOUND_KEY, isBoxed ? wordAt(record, RECORD_KEY) : IN_PAGE);
  return PRESENT;
}

/** Stores the value, if the slot is as `locate` found it. REBUILD, LOST, or 0. */
export function putLocated(hash: u32, label: u32, value: i32): i32 {
  return put(locatedAs, locatedPage, locatedSlot, seen, hash, stagedKey(), label, value);
}

export function eraseLocated(): i32 {
  return erase(locatedSlot, seen);
}
