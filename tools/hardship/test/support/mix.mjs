/** Values of very different sizes and lifetimes in one map, all following from a seed. */
import { KiB, MiB, repeat, scatter } from './data.mjs';

const MOST_KEYS = 4000;
const WRITE_COST = 256;
const SOURCE = new Uint8Array(4 * MiB);

export class Mix {
  #draws;
  #totalRate = 0;
  /** The length of each key's value, and the number of the write that stored it. */
  #written = new Map();

  /** Each kind of value has its own sizes, keys and rate of being replaced, and some have hot keys. */
  constructor(seed, kindBytes) {
    this.#draws = Math.imul(seed, 0x9e3779b1);
    const ranges = [
      [8, 512],
      [256, 4 * KiB],
      [KiB, 128 * KiB],
      [64 * KiB, kindBytes / 2],
    ];
    this.kinds = Array.from({ length: 3 + this.#below(5) }, (_, index) => {
      const longest = this.#between(...ranges[this.#below(ranges.length)]);
      const shortest = Math.ceil(longest / [1, 1.2, 4, 50][this.#below(4)]);
      const keys = Math.min(
        Math.ceil(this.#between(kindBytes / 64, kindBytes) / longest),
        MOST_KEYS,
      );
      const rateBefore = this.#totalRate;
      // In bytes, so that large values do not take all of the time.
      this.#totalRate += this.#between(1, 1000) / (longest + WRITE_COST);
      const hotKeys = Math.ceil(keys / [1, 100, 100][this.#below(3)]);
      return { firstKey: index * MOST_KEYS, keys, hotKeys, shortest, longest, rateBefore };
    });
  }

  /** Stores the most that the map will ever hold. */
  fill(map) {
    for (const { firstKey, keys, longest } of this.kinds) {
      repeat(keys, (n) => this.#write(map, firstKey + n, longest));
    }
  }

  /** Replaces and deletes values until about `bytes` have been written. */
  churn(map, bytes) {
    for (let left = bytes; left > 0; ) {
      const pick = this.#fraction() * this.#totalRate;
      const kind = this.kinds.findLast(({ rateBefore }) => rateBefore <= pick);
      const key = kind.firstKey + this.#below(this.#below(100) > 0 ? kind.hotKeys : kind.keys);
      const length = this.#between(kind.shortest, kind.longest);
      if (this.#below(16) > 0) this.#write(map, key, length);
      else if (map.delete(key)) this.#written.delete(key);
      left -= length + WRITE_COST;
    }
  }

  findWrongKey(map) {
    return [...this.#written].find(([key, [length, stamp]]) => {
      const value = map.get(key);
      return value?.length !== length || value[0] !== stamp || value.at(-1) !== stamp;
    })?.[0];
  }

  #write(map, key, length) {
    const stamp = this.#draws & 255;
    SOURCE[0] = SOURCE[length - 1] = stamp;
    map.set(key, SOURCE.subarray(0, length));
    this.#written.set(key, [length, stamp]);
  }

  #below(bound) {
    return scatter(this.#draws++ | 0, bound);
  }

  #fraction() {
    return this.#below(2 ** 28) / 2 ** 28;
  }

  /** Each doubling is as likely as the next. */
  #between(least, most) {
    return Math.round(least * (most / least) ** this.#fraction());
  }
}
