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

const SIP_V2 = 0x6c796765;
const SIP_V3 = 0x74656462;
const SIP_FINAL_ROUNDS = 3;

/** Aumasson and Bernstein's HalfSipHash-1-3, of the words from `start` to `end`. */
export function halfSipHash(
  words: Int32Array,
  start: number,
  end: number,
  seed0: number,
  seed1: number,
): number {
  let v0 = seed0 | 0;
  let v1 = seed1 | 0;
  let v2 = seed0 ^ SIP_V2;
  let v3 = seed1 ^ SIP_V3;
  // One round for each word, one for the length in bytes, and the final ones.
  for (let at = start; at <= end + SIP_FINAL_ROUNDS; at++) {
    let word = 0;
    if (at < end) word = words[at];
    else if (at === end) word = (end - start) << 26;
    else if (at === end + 1) v2 ^= 0xff;
    v3 ^= word;
    // The rotations are written out, so that they need no inlining.
    v0 = (v0 + v1) | 0;
    v1 = ((v1 << 5) | (v1 >>> 27)) ^ v0;
    v2 = (v2 + v3) | 0;
    v3 = ((v3 << 8) | (v3 >>> 24)) ^ v2;
    v0 = (((v0 << 16) | (v0 >>> 16)) + v3) | 0;
    v3 = ((v3 << 7) | (v3 >>> 25)) ^ v0;
    v2 = (v2 + v1) | 0;
    v1 = ((v1 << 13) | (v1 >>> 19)) ^ v2;
    v2 = (v2 << 16) | (v2 >>> 16);
    v0 ^= word;
  }
  return v1 ^ v3;
}

const WORD_VALUES = 2 ** 32;
/** A double this large has no fraction, so adding it rounds, and faster than `Math.round`. */
const ROUNDER = 1.5 * 2 ** 52;

/**
 * NH, from Black, Halevi, Krawczyk, Krovetz and Rogaway's UMAC, in its signed form: the sum of
 * (word + key) × (next word + next key). Two inputs share a sum under at most one key in 2^31.
 * Puts the sum's low word in `out[at]` and its high word after that. An odd input ends in a zero.
 *
 * JavaScript has no fast 64-bit product. `imul` gives the low word exactly, and a sum of a few dozen
 * doubles is out by far less than 2^31, so rounding what remains gives the high word exactly.
 */
export function nh(
  words: Int32Array,
  start: number,
  end: number,
  key: Int32Array,
  out: Int32Array,
  at: number,
): void {
  let low = 0;
  let rough = 0;
  let place = (end - start) & ~1;
  if (start + place < end) {
    const left = (words[start + place] + key[place]) | 0;
    low = Math.imul(left, key[place + 1]);
    rough = left * key[place + 1];
  }
  for (place -= 2; place >= 0; place -= 2) {
    const index = (start + place) | 0;
    const right = (words[(index + 1) | 0] + key[place + 1]) | 0;
    const left = (words[index] + key[place]) | 0;
    low = (low + Math.imul(left, right)) | 0;
    rough += left * right;
  }
  out[at] = low;
  out[at + 1] = (rough - (low >>> 0)) / WORD_VALUES + ROUNDER - ROUNDER;
}

/** Two seed words: random, or drawn from all 64 bits of the user's `seed`. */
export function seedWords(seed: number | undefined): Int32Array {
  if (seed === undefined) return randomWords(2);
  const bits = new Int32Array(Float64Array.of(seed).buffer);
  return Int32Array.of(
    halfSipHash(bits, 0, 2, FIRST, SECOND),
    halfSipHash(bits, 0, 2, SECOND, FIRST),
  );
}
