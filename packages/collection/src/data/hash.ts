/** Keyed hashes in 32-bit arithmetic. A table's seed is two words. */

import { randomWords } from '@threadhash/shared-mem';

const FIRST = 0x7feb352d;
const SECOND = 0x846ca68b | 0;
const FIRST_INVERSE = 0x1d69e2a5;
const SECOND_INVERSE = 0x43021123;

/**
 * A keyed bijection on 32-bit words, so that a word's hash can stand for it and no two collide. The
 * mixer is Chris Wellons's lowbias32, with a seed word entering before each multiplication.
 */
export function permute(word: number, seed0: number, seed1: number): number {
  let x = word ^ seed0;
  x = Math.imul(x ^ (x >>> 16), FIRST);
  x = (x + seed1) | 0;
  x = Math.imul(x ^ (x >>> 15), SECOND);
  return x ^ (x >>> 16);
}

export function unpermute(hash: number, seed0: number, seed1: number): number {
  let x = Math.imul(hash ^ (hash >>> 16), SECOND_INVERSE);
  x = ((x ^ (x >>> 15) ^ (x >>> 30)) - seed1) | 0;
  x = Math.imul(x, FIRST_INVERSE);
  return x ^ (x >>> 16) ^ seed0;
}

const MARVIN_PADDING = 0x80;

/** Microsoft's Marvin32, of the words from `start` to `end`. */
export function marvin(
  words: Int32Array,
  start: number,
  end: number,
  seed0: number,
  seed1: number,
): number {
  let low = seed0;
  let high = seed1;
  // One round for each word, one for the padding and one more.
  for (let at = start; at < end + 2; at++) {
    low = (low + (at < end ? words[at] : at === end ? MARVIN_PADDING : 0)) | 0;
    high ^= low;
    // Rotations by 20, 9, 27 and 19, written out so that they need no inlining.
    low = (((low << 20) | (low >>> 12)) + high) | 0;
    high = ((high << 9) | (high >>> 23)) ^ low;
    low = (((low << 27) | (low >>> 5)) + high) | 0;
    high = (high << 19) | (high >>> 13);
  }
  return low ^ high;
}

/** Two seed words: random, or drawn from all 64 bits of the user's `seed`. */
export function seedWords(seed: number | undefined): Int32Array {
  if (seed === undefined) return randomWords(2);
  const bits = new Int32Array(Float64Array.of(seed).buffer);
  return Int32Array.of(marvin(bits, 0, 2, FIRST, SECOND), marvin(bits, 0, 2, SECOND, FIRST));
}
