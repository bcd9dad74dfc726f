/** Whole calls on one key, whose value is a word: the paper's Contains and Apply. */
import {
  ABSENT,
  ADD_TO,
  ERASE,
  FIND,
  INSERT_IF_ABSENT,
  INT32_VALUES,
  KEY_MODE,
  LENGTH_MASK,
  PRESENT,
  REBUILD,
  REFUSED,
  SLOT_PRESENT,
  SMALL_SUM,
  STALE,
  TAGGED_VALUES,
  TEXT_KEYS,
  UINT32_VALUES,
  VALUE_MODE,
} from '../src/bridge/layout';
import { DONE, erase, put } from './change';
import { findCell, pageOf } from './directory';
import { USED, valueIn } from './page';
import { AS_BYTES, probe, seen } from './probe';
import { isUtf8 } from './seldom/utf8';
import { isCurrent, wordAt } from './thread';

const INTEGER_TAG = 1;
const POINTER_TAGS = 3;
const OUT_OF_RANGE: i64 = i64(1) << 40;

/** The word for a value plus an amount, or OUT_OF_RANGE. */
function sumOf(mode: u32, isPresent: bool, word: i32, amount: i32): i64 {
  if (mode === TAGGED_VALUES) {
    if (isPresent && (word & INTEGER_TAG) === 0) return OUT_OF_RANGE;
    const tagged = i64(word | INTEGER_TAG) + (i64(amount) << 1);
    return tagged === i64(i32(tagged)) ? tagged : OUT_OF_RANGE;
  }
  const sum = (mode === UINT32_VALUES ? i64(u32(word)) : i64(word)) + i64(amount);
  return sum === (mode === INT32_VALUES ? i64(i32(sum)) : i64(u32(sum))) ? sum : OUT_OF_RANGE;
}

/** Text is checked only as it goes in: bytes that are not UTF-8 can then match no key. */
function isBadText(root: usize, key: usize, label: u32): bool {
  return label <= u32(LENGTH_MASK) && wordAt(root, KEY_MODE) === TEXT_KEYS && !isUtf8(key, label);
}

/** Answers from a frozen slot too: it was the key's latest state when the page was found, or since. */
export function contains(
  given: i32,
  root: usize,
  hash: u32,
  key: usize,
  label: u32,
  out: usize,
): i32 {
  const cell = findCell(root, hash, false);
  if (cell === 0) return STALE;
  probe(given, cell, hash, key, label);
  store<i32>(out, valueIn(seen));
  // The value may name a block.
  if (!isCurrent()) return STALE;
  return i32((u32(seen) & SLOT_PRESENT) !== 0);
}

/** Answers whether the key was present. FIND and ADD_TO leave the key's value at `out`. */
export function apply(
  given: i32,
  root: usize,
  hash: u32,
  key: usize,
  label: u32,
  request: i32,
  operand: i32,
  out: usize,
): i32 {
  if (request === FIND) return contains(given, root, hash, key, label, out);
  while (true) {
    const cell = findCell(root, hash, false);
    if (cell === 0) return STALE;
    const at = probe(given, cell, hash, key, label);
    const slot = seen;
    const isPresent = (u32(slot) & SLOT_PRESENT) !== 0;
    const mode = wordAt(root, VALUE_MODE);
    // A slot with no key present has the value 0.
    const old = valueIn(slot);
    let value = operand;
    if (request >= ADD_TO) {
      const sum = sumOf(mode, isPresent, old, operand);
      if (sum >= (request === ADD_TO ? OUT_OF_RANGE : i64(SMALL_SUM))) return REFUSED;
      value = i32(sum);
    } else if (isPresent) {
      if (request === INSERT_IF_ABSENT) return PRESENT;
      if (mode === TAGGED_VALUES && (old & POINTER_TAGS) === 0) return REFUSED;
    } else if (request === ERASE) return ABSENT;

    if (given === AS_BYTES && (u32(slot) & USED) === 0 && isBadText(root, key, label)) {
      return REFUSED;
    }
    let outcome = DONE;
    if (request === ERASE) outcome = erase(at, slot);
    else if (!isPresent || value !== old) {
      outcome = put(given, pageOf(cell), at, slot, hash, key, label, value);
    }
    if (outcome === REBUILD) return REBUILD;
    if (outcome === DONE) {
      // Only now, as in a batch this is also where the operand lies.
      store<i32>(out, value);
      return isPresent ? PRESENT : ABSENT;
    }
  }
}
