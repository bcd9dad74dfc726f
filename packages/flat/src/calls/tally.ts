/**
 * Finds the repeats among short slices, in private memory. A cache remembers recent keys, one for each
 * place, so a key may be listed more than once, but two different keys are never taken for one.
 */
import { Slices } from '@threadhash/collection';

/*
 *   place: | the key's bytes: 88 | length + 1: 8 | repeats: 16 | where it is listed: 16 |
 */
const LISTED_BITS = 16;
export const MOST_TALLIED = 1 << LISTED_BITS;
const LISTED_MASK = MOST_TALLIED - 1;
const NO_PLACE = -1;
/** Three words, less a byte for the length. */
const LONGEST = 11;
const PLACE_WORDS = 4;
const MOST_PLACE_BITS = 13;
/** The tally ends where fewer than one key in 16 has been a repeat, checked at this interval. */
const CHECK_EVERY = 256;
const FEWEST_REPEATS_SHIFT = 4;

/** For each length, a mask of the key's bytes in each of three words. */
const MASKS = /* @__PURE__ */ Int32Array.from({ length: (LONGEST + 1) * PLACE_WORDS }, (_, at) => {
  const bytes = Math.floor(at / PLACE_WORDS) - 4 * (at % PLACE_WORDS);
  return bytes >= 4 ? -1 : bytes > 0 ? (1 << (8 * bytes)) - 1 : 0;
});

function gather(
  target: Int32Array,
  source: ArrayLike<number>,
  indices: Int32Array,
  count: number,
): void {
  for (let at = 0; at < count; at++) target[at] = source[indices[at]];
}

export class Tally {
  /** How many keys are listed. */
  length = 0;
  /** For each, its index among the slices, and how many later ones repeat it. */
  readonly firsts = new Int32Array(MOST_TALLIED);
  readonly repeats = new Int32Array(MOST_TALLIED);
  private readonly starts = new Int32Array(MOST_TALLIED);
  private readonly ends = new Int32Array(MOST_TALLIED);
  private readonly cache = new Int32Array(PLACE_WORDS << MOST_PLACE_BITS);
  /** For each key of a run, its three words and its place in the cache. */
  private readonly run = new Int32Array(PLACE_WORDS * CHECK_EVERY);

  /** Lists the keys from `start` to `end`, or for as long as repeats are common. Returns where it ended. */
  take(slices: Slices, start: number, end: number): number {
    const { buffer, byteOffset, length } = slices.bytes;
    const view = new DataView(buffer, byteOffset, length);
    const bits = Math.min(32 - Math.clz32(slices.length >> 1), MOST_PLACE_BITS);
    this.cache.fill(0, 0, PLACE_WORDS << bits);
    this.length = 0;
    let at = start;
    while (at < end && at - start - this.length >= (at - start) >> FEWEST_REPEATS_SHIFT) {
      const count = Math.min(CHECK_EVERY, end - at);
      // Two loops, as a processor may hold each load back until earlier stores know their addresses.
      this.readRun(slices, view, 32 - bits, at, count);
      this.countRun(at, count);
      at += count;
    }
    this.collectRepeats(PLACE_WORDS << bits);
    return at;
  }

  /** Drops the keys that had no repeat, and multiplies the repeats of the others. */
  keepRepeated(factor: number): void {
    const { firsts, repeats, length } = this;
    this.length = 0;
    for (let index = 0; index < length; index++) {
      if (repeats[index] === 0) continue;
      firsts[this.length] = firsts[index];
      repeats[this.length++] = repeats[index] * factor;
    }
  }

  /** The listed keys, out of all that were given to `take`. Only the first `length` count. */
  slicesOf(all: Slices): Slices {
    gather(this.starts, all.starts, this.firsts, this.length);
    gather(this.ends, all.ends, this.firsts, this.length);
    return new Slices(all.bytes, this.starts, this.ends);
  }

  private readRun(
    slices: Slices,
    view: DataView,
    shift: number,
    start: number,
    count: number,
  ): void {
    const { starts, ends } = slices;
    const { run } = this;
    const masks = MASKS;
    const lastStart = view.byteLength - (LONGEST + 1);
    for (let index = 0, at = 0; index < count; index++, at += PLACE_WORDS) {
      const from = starts[start + index];
      const length = ends[start + index] - from;
      if (from >= 0 && from <= lastStart && length >= 0 && length <= LONGEST) {
        const mask = length * PLACE_WORDS;
        const a = view.getInt32(from, true) & masks[mask];
        const b = view.getInt32(from + 4, true) & masks[mask + 1];
        // Never 0, unlike an empty place.
        const c = (view.getInt32(from + 8, true) & masks[mask + 2]) | ((length + 1) << 24);
        const mixed = Math.imul(a ^ Math.imul(b ^ c, 0x85ebca6b), 0x9e3779b1);
        run[at] = a;
        run[at + 1] = b;
        run[at + 2] = c;
        run[at + 3] = (mixed >>> shift) * PLACE_WORDS;
      } else run[at + 3] = NO_PLACE;
    }
  }

  private countRun(start: number, count: number): void {
    const { run, cache, firsts, repeats } = this;
    let listed = this.length;
    for (let index = 0, at = 0; index < count; index++, at += PLACE_WORDS) {
      const place = run[at + 3];
      if (place !== NO_PLACE) {
        const a = run[at];
        const b = run[at + 1];
        const c = run[at + 2];
        const kept = cache[place + 3];
        if (((cache[place] ^ a) | (cache[place + 1] ^ b) | (cache[place + 2] ^ c)) === 0) {
          cache[place + 3] = kept + MOST_TALLIED;
          continue;
        }
        repeats[kept & LISTED_MASK] += kept >>> LISTED_BITS;
        cache[place] = a;
        cache[place + 1] = b;
        cache[place + 2] = c;
        cache[place + 3] = listed;
      }
      firsts[listed] = start + index;
      repeats[listed++] = 0;
    }
    this.length = listed;
  }

  private collectRepeats(words: number): void {
    const { cache, repeats } = this;
    for (let place = 0; place < words; place += PLACE_WORDS) {
      const kept = cache[place + 3];
      if (kept >>> LISTED_BITS !== 0) repeats[kept & LISTED_MASK] = kept >>> LISTED_BITS;
    }
  }
}
