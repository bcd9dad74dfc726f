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
  kinds = [];

  /**
   * Every mix has busy short values, a few of which live long, and a large value that needs a gap
   * between those. Up to four more kinds are of any size and are replaced at any rate.
   */
  constructor(seed, kindBytes) {
    this.#draws = Math.imul(seed, 0x9e3779b1);
    this.#addKind(this.#between(520, 16 * KiB), kindBytes, 1000, 100);
    const large = this.#between(kindBytes / 4, kindBytes / 2);
    this.#addKind(large, large, this.#between(50, 300), 1);
    repeat(this.#below(5), () => {
      const longest = this.#between(8, kindBytes / 2);
      const bytes = this.#between(kindBytes / 64, kindBytes);
      this.#addKind(longest, bytes, this.#between(1, 1000), [1, 100][this.#below(2)]);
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

  /** `share` weighs the bytes written. One key in `keysPerHot` gets nearly all of the writes. */
  #addKind(longest, bytes, share, keysPerHot) {
    const keys = Math.min(Math.ceil(bytes / longest), MOST_KEYS);
    this.kinds.push({
      firstKey: this.kinds.length * MOST_KEYS,
      keys,
      hotKeys: Math.ceil(keys / keysPerHot),
      shortest: Math.ceil(longest / [1, 1.2, 4, 50][this.#below(4)]),
      longest,
      rateBefore: this.#totalRate,
    });
    this.#totalRate += share / (longest + WRITE_COST);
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
