/** The part of an `Operation` that stages its key, finds it in an entry, and reads keys back. */
import type { Address } from '@threadhash/shared-mem';
import { formOf, LATIN1, lengthOf } from '../data/blob';
import type { Datum } from '../data/datum';
import { KeyHash } from '../data/key-hash';
import { INT32 } from '../data/kinds';
import { isBlob } from '../data/reference';
import { DATA } from '../data/text/pack';
import {
  LONGEST_SHORT_TEXT,
  packShortText,
  repackShortText,
  shortText,
  unpackShortText,
} from '../data/text/short-text';
import type { EntryFormat } from './entry-format';
import type { KeyStore } from './key-store';
import type { Schema } from './schema';

/** Where an entry keeps `keyTail`. */
const TAIL = 2;

/** Keys take -0 for 0. The test of the type keeps V8 from calling out to compare. */
export function withoutNegativeZero<T>(key: T): T {
  return typeof key === 'number' && key === 0 ? (0 as T) : key;
}

export class StagedKey {
  /** The engine's own way of staging and reading keys, if it has one. */
  keyStore: KeyStore | undefined = undefined;
  hash = 0;
  /** The second word of a short string key, and 0 for a long one. */
  keyTail = 0;

  protected readonly keyWords: number;
  private readonly hashes: KeyHash;
  private readonly isBareInt32: boolean;
  private readonly inlinesText: boolean;

  constructor(
    readonly key: Datum,
    readonly format: EntryFormat,
    schema: Schema,
  ) {
    this.keyWords = format.keyWords;
    this.hashes = new KeyHash(schema.seed0, schema.seed1);
    this.isBareInt32 = key.kind === INT32;
    this.inlinesText = format.inlinesText;
  }

  /** Stages a lowered key with the built-in hash. False if the key type cannot hold it. */
  setKey(key: unknown): boolean {
    if (this.keyStore !== undefined) return this.keyStore.stage(withoutNegativeZero(key));
    if (this.inlinesText) return typeof key === 'string' && this.setTextKey(key);
    if (!this.isBareInt32) return this.setWideKey(key);
    if (typeof key !== 'number' || (key | 0) !== key) return false;
    this.hash = this.hashes.ofWord(key);
    return true;
  }

  /** Stages a lowered key whose hash is known. */
  setHashedKey(key: unknown, hash: number): boolean {
    const { keyStore } = this;
    if (keyStore !== undefined) return keyStore.stageHashed(withoutNegativeZero(key), hash);
    this.hash = hash;
    this.keyTail = 0;
    if (this.inlinesText && typeof key === 'string' && packShortText(key)) {
      return this.stageShortText();
    }
    return this.key.stage(withoutNegativeZero(key));
  }

  /**
   * As `setKey` of the string that a range of UTF-8 spells, or of those bytes for the type 'bytes'.
   * False for invalid UTF-8. Not for a table with a `keyStore`.
   */
  setSliceKey(bytes: Uint8Array, start: number, end: number): boolean {
    const { key } = this;
    if (!key.stageSlice(bytes, start, end)) return false;
    const label = key.staged[0];
    if (this.inlinesText && formOf(label) === LATIN1 && lengthOf(label) <= LONGEST_SHORT_TEXT) {
      repackShortText(key.staged, DATA, lengthOf(label));
      this.hash = this.hashShortText();
      return this.stageShortText();
    }
    this.keyTail = 0;
    this.hash = this.hashes.ofBlob(key.staged, key.length);
    return true;
  }

  /** Spreads a user's hash, which may use few of its bits, over all of them. */
  mix(userHash: number): number {
    return this.hashes.ofWord(userHash);
  }

  /** Whether an entry whose hash is `hash` has this key. */
  matches(source: Int32Array, entry: Address): boolean {
    if (this.keyWords === 0) return true;
    const { key } = this;
    if (this.inlinesText && key.length === 0) {
      return source[entry + 1] === key.reference && source[entry + TAIL] === this.keyTail;
    }
    return key.matches(source, entry + 1, this.format.wordsInHash);
  }

  readKey(source: Int32Array, entry: Address): unknown {
    if (this.keyStore !== undefined) return this.keyStore.read(source, entry);
    const { key, hashes } = this;
    if (this.inlinesText && !isBlob(source[entry + 1])) return this.readShortText(source, entry);
    if (this.format.wordsInHash === 0) return key.read(source, entry + 1);
    const word = hashes.wordOf(source[entry]);
    if (this.isBareInt32) return word;
    key.load(source, entry + 1, 1);
    key.loaded[0] = word ^ hashes.maskOf(key.loaded, key.width);
    return key.decode();
  }

  /** Writes an entry's hash and key. */
  protected writeKey(target: Int32Array, entry: Address): void {
    target[entry] = this.hash;
    if (this.keyWords !== 0) this.key.store(target, entry + 1, this.format.wordsInHash);
    if (this.inlinesText) target[entry + TAIL] = this.keyTail;
  }

  private setTextKey(text: string): boolean {
    if (!packShortText(text)) {
      this.keyTail = 0;
      return this.setWideKey(text);
    }
    this.hash = this.hashShortText();
    return this.stageShortText();
  }

  private stageShortText(): true {
    this.keyTail = shortText.tail;
    return this.key.stageReference(shortText.reference);
  }

  private hashShortText(): number {
    const { hashes } = this;
    return hashes.ofWord(shortText.head ^ hashes.maskOfPair(shortText.tail, shortText.reference));
  }

  private readShortText(source: Int32Array, entry: Address): string {
    const { hashes } = this;
    const reference = source[entry + 1];
    const tail = source[entry + TAIL];
    const head = hashes.wordOf(source[entry]) ^ hashes.maskOfPair(tail, reference);
    return unpackShortText(head, tail, reference);
  }

  private setWideKey(data: unknown): boolean {
    const { key, hashes } = this;
    if (!key.stage(withoutNegativeZero(data))) return false;
    const { staged, length } = key;
    if (!key.boxed) this.hash = hashes.ofWord(staged[0] ^ hashes.maskOf(staged, key.width));
    else this.hash = length === 0 ? hashes.ofWord(key.reference) : hashes.ofBlob(staged, length);
    return true;
  }
}
