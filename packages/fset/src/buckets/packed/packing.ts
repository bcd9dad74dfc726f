/**
 * A few hashes in one word. A cell's index gives their top bits, so only the low ones are kept.
 *
 *   | 1 1 | field … | field 0 | two tag bits |
 *
 * No pointer is negative, which tells the two apart. The second 1 keeps the word a small integer in
 * engines where those have 31 bits. Spare fields repeat the last hash, so no count is needed.
 */
import { EMPTY_BLOCK } from '@threadhash/shared-mem';

const PACKED = -(2 ** 30);
const TAG_WIDTH = 2;
const PAYLOAD_WIDTH = 28;
const MOST_FIELDS = 4;

export class Packing {
  /** One from 16 cells up, two from 2^18, three from 2^23 and four from 2^25. */
  readonly fields: number;
  private readonly width: number;
  readonly mask: number;
  /** The lowest bit of each field, and the highest. */
  readonly lows: number;
  readonly highs: number;

  constructor(readonly shift: number) {
    const fields = Math.min((PAYLOAD_WIDTH / shift) | 0, MOST_FIELDS);
    const width = (PAYLOAD_WIDTH / Math.max(fields, 1)) | 0;
    let lows = 0;
    for (let field = 0; field < fields; field++) lows |= 1 << (TAG_WIDTH + field * width);
    this.fields = fields;
    this.width = width;
    this.mask = (1 << width) - 1;
    this.lows = lows;
    this.highs = lows << (width - 1);
  }

  /** The word that holds `hash` alone, if there are fields. */
  only(hash: number): number {
    return PACKED | Math.imul(hash & this.mask, this.lows);
  }

  /** The word that holds two hashes, which need two fields unless they are equal. */
  pair(first: number, last: number): number {
    return this.only(last) ^ (((first ^ last) & this.mask) << TAG_WIDTH);
  }

  /** Positive if a packed word holds `hash`. Otherwise 0, as for EMPTY_BLOCK. Takes no branch. */
  holds(word: number, hash: number): number {
    const difference = word ^ this.only(hash);
    // Taking 1 from each field turns a highest bit on only if some field is zero.
    return (difference - this.lows) & ~difference & this.highs & (word >> 31);
  }

  /** The word for the first `count` of `hashes`, which are no more than the fields. */
  pack(hashes: readonly number[], count: number): number {
    if (count === 0) return EMPTY_BLOCK;
    let word = PACKED;
    for (let field = 0; field < this.fields; field++) {
      word |= (hashes[Math.min(field, count - 1)] & this.mask) << (TAG_WIDTH + field * this.width);
    }
    return word;
  }

  hashAt(word: number, field: number, anyOfCell: number): number {
    return (anyOfCell & ~this.mask) | ((word >> (TAG_WIDTH + field * this.width)) & this.mask);
  }

  /** Puts the word's hashes in `hashes` from `start` on, and returns where they end. */
  unpack(word: number, anyOfCell: number, hashes: number[], start: number): number {
    let end = start;
    for (let field = 0; field < this.fields; field++) {
      const hash = this.hashAt(word, field, anyOfCell);
      if (field === 0 || hash !== hashes[end - 1]) hashes[end++] = hash;
    }
    return end;
  }
}

/** By shift. */
export const PACKINGS = /* @__PURE__ */ Array.from(
  { length: 33 },
  (_, shift) => new Packing(shift),
);
