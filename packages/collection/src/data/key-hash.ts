/**
 * One table's hash of each sort of key.
 *
 * The hash of a fixed-width key or a short string is one-to-one with the key's first word, so that an
 * entry can leave that word out. It is a Feistel step: the later words, which the entry keeps, give a
 * mask, and the hash is a permutation of the masked first word. Two keys with the same later words
 * never collide. Any others do only if their masks differ exactly as their first words do.
 *
 * A blob is cut into blocks, NH shrinks each block to two words, and those are hashed.
 */
import { halfSipHash, nh, permute, unpermute } from './hash';

const HALF = 16;
const LOW_HALF = 0xffff;

/** Of a `HalfMask`: one for each half of two words, and one to add. */
const FACTORS = 5;
/** NH needs a random word for each word of a block. Most keys fit in one block. */
const BLOCK_WORDS = 32;
const DIGEST_WORDS = 2;

const counter = new Int32Array(1);
/** The digests of a blob of up to 4 KB. */
const digests = new Int32Array(64);

/** Dietzfelbinger's multiply-add-shift, from two words to 16 bits. It is strongly universal. */
class HalfMask {
  private readonly firstLow: number;
  private readonly firstHigh: number;
  private readonly secondLow: number;
  private readonly secondHigh: number;
  private readonly addend: number;

  constructor(factors: Int32Array) {
    this.firstLow = factors[0];
    this.firstHigh = factors[1];
    this.secondLow = factors[2];
    this.secondHigh = factors[3];
    this.addend = factors[4];
  }

  of(first: number, second: number): number {
    return (
      (Math.imul(this.firstLow, first & LOW_HALF) +
        Math.imul(this.firstHigh, first >>> HALF) +
        Math.imul(this.secondLow, second & LOW_HALF) +
        Math.imul(this.secondHigh, second >>> HALF) +
        this.addend) >>>
      HALF
    );
  }
}

export class KeyHash {
  private readonly upperMask: HalfMask;
  private readonly lowerMask: HalfMask;
  /** Drawn when first needed, which keeps tables of other keys small. */
  private blockKey: Int32Array | undefined = undefined;

  constructor(
    private readonly seed0: number,
    private readonly seed1: number,
  ) {
    this.upperMask = new HalfMask(this.draw(0, FACTORS));
    this.lowerMask = new HalfMask(this.draw(FACTORS, FACTORS));
  }

  ofWord(word: number): number {
    return permute(word, this.seed0, this.seed1);
  }

  wordOf(hash: number): number {
    return unpermute(hash, this.seed0, this.seed1);
  }

  /** Of the first `length` words, none of which the hash stands for. The first gives the length. */
  ofBlob(words: Int32Array, length: number): number {
    this.blockKey ??= this.draw(2 * FACTORS, BLOCK_WORDS);
    if (length > BLOCK_WORDS) return this.ofBlocks(words, length, this.blockKey);
    nh(words, 0, length, this.blockKey, digests, 0);
    // The mask is linear, so keys in a regular pattern need the permutation to spread as others do.
    return this.ofWord(this.maskOfPair(digests[0], digests[1]));
  }

  /** Under random factors, the masks of two different pairs are independent and uniform. */
  maskOfPair(first: number, second: number): number {
    return (this.upperMask.of(first, second) << HALF) | this.lowerMask.of(first, second);
  }

  /** The mask that all but the first of a key's `width` words give. */
  maskOf(words: Int32Array, width: number): number {
    if (width === 1) return 0;
    if (width <= 3) return this.maskOfPair(words[1], width === 3 ? words[2] : 0);
    return halfSipHash(words, 1, width, this.seed0, this.seed1);
  }

  private ofBlocks(words: Int32Array, length: number, blockKey: Int32Array): number {
    const count = DIGEST_WORDS * Math.ceil(length / BLOCK_WORDS);
    const out = count <= digests.length ? digests : new Int32Array(count);
    for (let start = 0, at = 0; start < length; start += BLOCK_WORDS, at += DIGEST_WORDS) {
      nh(words, start, Math.min(start + BLOCK_WORDS, length), blockKey, out, at);
    }
    return halfSipHash(out, 0, count, this.seed0, this.seed1);
  }

  /** Some of the endless random words that the seed stands for. */
  private draw(first: number, count: number): Int32Array {
    const words = new Int32Array(count);
    for (let index = 0; index < count; index++) {
      counter[0] = first + index;
      // With the seed's words swapped, so that none is the hash of a key.
      words[index] = halfSipHash(counter, 0, 1, this.seed1, this.seed0);
    }
    return words;
  }
}
