/**
 * One table's hash of each sort of key.
 *
 * The hash of a fixed-width key or a short string is one-to-one with the key's first word, so that an
 * entry can leave that word out. It is a Feistel step: the later words, which the entry keeps, give a
 * mask, and the hash is a permutation of the masked first word. Two keys with the same later words
 * never collide. Any others do only if their masks differ exactly as their first words do.
 */
import { halfSipHash, permute, unpermute } from './hash';

const HALF = 16;
const LOW_HALF = 0xffff;

/** The multipliers of one half of a mask: one for each half of two words, and one for the number 1. */
const FACTORS = 5;
const counter = new Int32Array(1);

/** Dietzfelbinger's multiply-add-shift. The top 16 bits are strongly universal. */
function dot(factors: Int32Array, at: number, first: number, second: number): number {
  return (
    (Math.imul(factors[at], first & LOW_HALF) +
      Math.imul(factors[at + 1], first >>> HALF) +
      Math.imul(factors[at + 2], second & LOW_HALF) +
      Math.imul(factors[at + 3], second >>> HALF) +
      factors[at + 4]) >>>
    HALF
  );
}

export class KeyHash {
  private readonly factors = new Int32Array(2 * FACTORS);

  constructor(
    private readonly seed0: number,
    private readonly seed1: number,
  ) {
    for (let index = 0; index < this.factors.length; index++) {
      counter[0] = index;
      // With the seed's words swapped, so that no factor is the hash of a key.
      this.factors[index] = halfSipHash(counter, 0, 1, seed1, seed0);
    }
  }

  ofWord(word: number): number {
    return permute(word, this.seed0, this.seed1);
  }

  wordOf(hash: number): number {
    return unpermute(hash, this.seed0, this.seed1);
  }

  /** Of the first `length` words, none of which the hash stands for. */
  ofBlob(words: Int32Array, length: number): number {
    return halfSipHash(words, 0, length, this.seed0, this.seed1);
  }

  /** Under random factors, the masks of two different pairs are independent and uniform. */
  maskOfPair(first: number, second: number): number {
    const { factors } = this;
    return (dot(factors, 0, first, second) << HALF) | dot(factors, FACTORS, first, second);
  }

  /** The mask that all but the first of a key's `width` words give. */
  maskOf(words: Int32Array, width: number): number {
    if (width === 1) return 0;
    if (width <= 3) return this.maskOfPair(words[1], width === 3 ? words[2] : 0);
    return halfSipHash(words, 1, width, this.seed0, this.seed1);
  }
}
