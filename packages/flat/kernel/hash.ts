/** The table's keyed hashes. Their keys are read plainly: they are written before the handle exists. */
import { HASH_KEY, SEED, VECTOR_BYTES } from '../src/bridge/layout';
import { bytesOf, wordAt } from './thread';

// Chris Wellons's lowbias32, and the inverses of its multipliers.
const FIRST: u32 = 0x7feb352d;
const SECOND: u32 = 0x846ca68b;
const FIRST_INVERSE: u32 = 0x1d69e2a5;
const SECOND_INVERSE: u32 = 0x43021123;

/** An odd number near 2^64 over the golden ratio. */
const GOLDEN: u64 = (u64(0x9e3779b9) << 32) | u64(0x7f4a7c15);

/** A keyed bijection, so that the hash of a 32-bit key can stand for it. */
export function hashWord(root: usize, word: u32): u32 {
  let x = word ^ wordAt(root, SEED);
  x = (x ^ (x >> 16)) * FIRST + wordAt(root, SEED + 1);
  x = (x ^ (x >> 15)) * SECOND;
  return x ^ (x >> 16);
}

export function wordWithHash(root: usize, hash: u32): u32 {
  let x = (hash ^ (hash >> 16)) * SECOND_INVERSE;
  x = ((x ^ (x >> 15) ^ (x >> 30)) - wordAt(root, SEED + 1)) * FIRST_INVERSE;
  return x ^ (x >> 16) ^ wordAt(root, SEED);
}

function productsOf(block: v128, key: usize): v128 {
  const sums = i32x4.add(block, v128.load(key));
  return i64x2.extmul_low_i32x4_u(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
}

/**
 * NH, from UMAC (Black, Halevi, Krawczyk, Krovetz and Rogaway), of up to LONGEST_KEY bytes padded
 * with zeros. It reads up to a vector past the end, and masks that.
 */
function nh(root: usize, bytes: usize, length: u32): u64 {
  const key = root + bytesOf(HASH_KEY);
  let sums = i64x2.splat(0);
  let at: u32 = 0;
  for (; at + VECTOR_BYTES < length; at += VECTOR_BYTES) {
    sums = i64x2.add(sums, productsOf(v128.load(bytes + at), key + at));
  }
  const places = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const last = v128.and(v128.load(bytes + at), i8x16.lt_s(places, i8x16.splat(i8(length - at))));
  sums = i64x2.add(sums, productsOf(last, key + at));
  return u64(i64x2.extract_lane(sums, 0) + i64x2.extract_lane(sums, 1));
}

/** Takes in one block. `state` starts as the key's label, which tells a key from its padded form. */
export function absorb(root: usize, state: u64, bytes: usize, length: u32): u64 {
  const sum = nh(root, bytes, length) + state * (load<u64>(root + bytesOf(SEED)) | 1);
  return (sum ^ (sum >> 32)) * GOLDEN;
}

export function hashOfState(state: u64): u32 {
  return u32(state >> 32);
}
