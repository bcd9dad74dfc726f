import { type Address, type BlockVisitor, PAYLOAD } from '@threadhash/shared-mem';
import type { Datum } from '../data/datum';
import { STRING } from '../data/kinds';
import { isBlob } from '../data/reference';

/** Keeps V8 from dropping reads whose results nothing needs. */
const touched = new Int32Array(1);

function touch(
  words: Int32Array,
  references: Int32Array,
  first: Address,
  end: Address,
  stride: number,
): void {
  for (let at = first; at < end; at += stride) {
    if (isBlob(references[at])) touched[0] = words[references[at] + PAYLOAD];
  }
}

/**
 * How a table's entries are laid out. To an algorithm, an entry is `width` words, the hash first.
 *
 *   | hash | key words | value words |
 *
 * With the built-in hash, that of a fixed-width key is one-to-one with its first word and stands for
 * it. So an int32 set's entry is the hash alone.
 */
export class EntryFormat {
  readonly width: number;
  /** The words after the hash that belong to the key. With none, equal hashes mean equal keys. */
  readonly keyWords: number;
  readonly valueWords: number;
  /** How many of the key's own words the hash stands for: 1 or 0. */
  readonly wordsInHash: number;
  /** Whether the key is a reference, perhaps to a blob. Otherwise equal keys have equal words. */
  readonly keyBoxed: boolean;
  readonly valueBoxed: boolean;
  /** Whether the key's reference has a second word after it, for short strings. */
  readonly inlinesText: boolean;

  constructor(key: Datum, value: Datum | undefined, hasUserHash: boolean) {
    this.keyBoxed = key.boxed;
    this.valueBoxed = value?.boxed === true;
    this.wordsInHash = key.boxed || hasUserHash ? 0 : 1;
    this.inlinesText = key.kind === STRING && !hasUserHash;
    this.keyWords = key.width - this.wordsInHash + Number(this.inlinesText);
    this.valueWords = value?.width ?? 0;
    this.width = 1 + this.keyWords + this.valueWords;
  }

  forEachBlob(source: Int32Array, entry: Address, visit: BlockVisitor): void {
    const value = entry + 1 + this.keyWords;
    if (this.keyBoxed && isBlob(source[entry + 1])) visit(source[entry + 1]);
    if (this.valueBoxed && isBlob(source[value])) visit(source[value]);
  }

  /**
   * Reads a word of each protected blob that the entries from `first` to `end` name, so that the cache
   * misses overlap. Decoding would wait for them one by one.
   */
  prefetchBlobs(words: Int32Array, source: Int32Array, first: Address, end: Address): void {
    const { width } = this;
    if (this.keyBoxed) touch(words, source, first + 1, end, width);
    if (this.valueBoxed) touch(words, source, first + 1 + this.keyWords, end, width);
  }
}
