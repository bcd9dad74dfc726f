/**
 * A lookup or a conditional write, as data. The front stages it, having run all user code, and an
 * engine carries it out knowing nothing of types or of which method was called:
 *
 *   lookup: find the entry with `hash` that `matches`, and `capture` it.
 *   write:  find it likewise and `decide`. For any action but KEEP, build the change with
 *           `writeEntry`, publish it atomically, and `commit`. After a lost race, start again.
 *
 * An entry is given as an array and an index that is never 0. It must not change during the call,
 * and the blobs that it names must be protected.
 */
import { type Address, type Counter, type Lease, NULL } from '@threadhash/shared-mem';
import { type DataType, resolveType } from '../data/data-type';
import { Datum } from '../data/datum';
import { marvin, permute, unpermute } from '../data/hash';
import { INT32, INT64, UINT64 } from '../data/kinds';
import { isBlob } from '../data/reference';
import { packShortText, shortText, unpackShortText } from '../data/text/short-text';
import type { KeyStore } from './engine';
import { EntryFormat } from './entry-format';

// What a write asks for.
export const ADD = 0;
export const PUT = 1;
export const DELETE = 2;
export const COMPARE_AND_SET = 3;
export const COMPARE_AND_DELETE = 4;
export const INCREMENT = 5;
/** Only a `Batch` asks for this. */
export const LOOKUP = 6;

// What it comes to, given the entry that is there.
export const KEEP = 0;
export const INSERT = 1;
export const REPLACE = 2;
export const REMOVE = 3;
export type Action = typeof KEEP | typeof INSERT | typeof REPLACE | typeof REMOVE;

/** Where an entry keeps `keyTail`. */
const TAIL = 2;

/** What all operations on one table have in common. */
export interface Schema {
  readonly key: DataType;
  /** Undefined for a set. */
  readonly value: DataType | undefined;
  readonly hasUserHash: boolean;
  readonly seed0: number;
  readonly seed1: number;
}

/** Keys take -0 for 0. The test of the type keeps V8 from calling out to compare. */
export function withoutNegativeZero<T>(key: T): T {
  return typeof key === 'number' && key === 0 ? (0 as T) : key;
}

export class Operation {
  readonly format: EntryFormat;
  readonly key: Datum;
  readonly value: Datum;
  readonly expected: Datum;
  /** The engine's own way of staging and reading keys, if it has one. */
  keyStore: KeyStore | undefined = undefined;

  hash = 0;
  /** The second word of a short string key, and 0 for a long one. */
  keyTail = 0;
  request = ADD;
  /** Whether a comparison takes 0 and -0 for equal, and `expected` is one of them. */
  expectsZero = false;
  /** What INCREMENT adds. See `setAmount`. */
  amount: number | bigint = 0;
  /** Whether `previous` is wanted. */
  wantsValue = false;

  found = false;
  /** With `found`: whether a comparison met the value that it expected. */
  agreed = false;
  action: Action = KEEP;
  /** The lowered value that the key had. */
  previous: unknown = undefined;
  /** INCREMENT's result. With the action KEEP and `overflowed`, one that the type cannot hold. */
  sum: unknown = undefined;
  overflowed = false;

  /** The value for which `sum` is staged. */
  private summed: unknown = undefined;
  private readonly seed0: number;
  private readonly seed1: number;
  private readonly isBareInt32: boolean;
  private readonly inlinesText: boolean;
  private readonly keyWords: number;
  private readonly valueWords: number;

  constructor(
    lease: Lease,
    schema: Schema,
    private readonly size: Counter,
  ) {
    const valueType = schema.value ?? resolveType('value', 'int32');
    this.key = new Datum(lease, schema.key);
    this.value = new Datum(lease, valueType);
    this.expected = new Datum(lease, valueType);
    this.format = new EntryFormat(this.key, schema.value && this.value, schema.hasUserHash);
    this.seed0 = schema.seed0;
    this.seed1 = schema.seed1;
    this.isBareInt32 = schema.key.kind === INT32;
    this.inlinesText = this.format.inlinesText;
    this.keyWords = this.format.keyWords;
    this.valueWords = this.format.valueWords;
  }

  /** Stages a lowered key with the built-in hash. False if the key type cannot hold it. */
  setKey(key: unknown): boolean {
    if (this.keyStore !== undefined) return this.keyStore.stage(withoutNegativeZero(key));
    if (this.inlinesText) return typeof key === 'string' && this.setTextKey(key);
    if (!this.isBareInt32) return this.setWideKey(key);
    if (typeof key !== 'number' || (key | 0) !== key) return false;
    this.hash = permute(key, this.seed0, this.seed1);
    return true;
  }

  /** Stages a lowered key whose hash is known. */
  setHashedKey(key: unknown, hash: number): boolean {
    const { keyStore } = this;
    if (keyStore !== undefined) return keyStore.stageHashed(withoutNegativeZero(key), hash);
    if (this.inlinesText) return this.setKey(key);
    this.hash = hash;
    return this.key.stage(withoutNegativeZero(key));
  }

  setAmount(amount: number | bigint): void {
    this.amount = amount;
    this.summed = undefined;
  }

  /** Spreads a user's hash, which may use few of its bits, over all of them. */
  mix(userHash: number): number {
    return permute(userHash, this.seed0, this.seed1);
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

  /** Takes a lookup's answer from the entry that matched. */
  capture(source: Int32Array, entry: Address): void {
    if (this.wantsValue) this.previous = this.readValue(source, entry);
  }

  /**
   * Works out the write, given the entry with its key or NULL, and makes the blobs that it needs.
   * @throws OutOfMemoryError
   */
  decide(source: Int32Array, entry: Address): Action {
    const action = this.evaluate(source, entry);
    if (this.value.boxed && (action === INSERT || action === REPLACE)) this.value.box();
    if (this.key.boxed) this.prepareKey(source, entry);
    return action;
  }

  /** As `decide`, but makes no blob: enough to learn the result of a write that a helper made. */
  evaluate(source: Int32Array, entry: Address): Action {
    const found = entry !== NULL;
    this.found = found;
    if (this.valueWords !== 0) this.action = this.decideWithValue(source, entry);
    else if (this.request === ADD) this.action = found ? KEEP : INSERT;
    else this.action = found ? REMOVE : KEEP;
    return this.action;
  }

  /** Writes the whole of a new entry, for INSERT. */
  writeEntry(target: Int32Array, entry: Address): void {
    target[entry] = this.hash;
    if (this.keyWords !== 0) this.key.store(target, entry + 1, this.format.wordsInHash);
    if (this.inlinesText) target[entry + TAIL] = this.keyTail;
    if (this.valueWords !== 0) this.writeValue(target, entry);
  }

  /** Writes the new value into a copy of the old entry, for REPLACE. The key keeps its blob. */
  writeValue(target: Int32Array, entry: Address): void {
    this.value.store(target, entry + 1 + this.keyWords, 0);
  }

  /** Once the action has taken effect: counts it, and retires the blobs that it displaced. */
  commit(): void {
    const { action } = this;
    if (this.value.boxed || (this.key.boxed && action !== REPLACE)) this.settleBlobs();
    if (action !== REPLACE) this.size.add(action === INSERT ? 1 : -1);
  }

  /** Frees the blobs of a write that was not made. */
  abandon(): void {
    this.key.unbox();
    this.value.unbox();
  }

  /** Whether the write, going by its last attempt, leaves the table no larger. */
  takesNoRoom(): boolean {
    const { request, value } = this;
    if (request === DELETE || request === COMPARE_AND_DELETE) return true;
    return this.found && (!value.boxed || value.length === 0);
  }

  readKey(source: Int32Array, entry: Address): unknown {
    if (this.keyStore !== undefined) return this.keyStore.read(source, entry);
    const { key } = this;
    const { wordsInHash } = this.format;
    if (this.inlinesText && !isBlob(source[entry + 1])) {
      const { seed0, seed1 } = this;
      return unpackShortText(source[entry], source[entry + 1], source[entry + TAIL], seed0, seed1);
    }
    key.load(source, entry + 1, wordsInHash);
    if (wordsInHash !== 0) {
      key.loaded[0] = unpermute(source[entry], this.seed0, this.seed1) ^ this.hashRest(key.loaded);
    }
    return key.decode();
  }

  readValue(source: Int32Array, entry: Address): unknown {
    if (this.value.kind === INT32) return source[entry + 1 + this.keyWords];
    this.value.load(source, entry + 1 + this.keyWords, 0);
    return this.value.decode();
  }

  private setTextKey(text: string): boolean {
    if (!packShortText(text, this.seed0, this.seed1)) {
      this.keyTail = 0;
      return this.setWideKey(text);
    }
    this.hash = shortText.hash;
    this.keyTail = shortText.tail;
    return this.key.stageReference(shortText.reference);
  }

  private setWideKey(data: unknown): boolean {
    const { key, seed0, seed1 } = this;
    if (!key.stage(withoutNegativeZero(data))) return false;
    if (!key.boxed) this.hash = permute(key.staged[0] ^ this.hashRest(key.staged), seed0, seed1);
    else if (key.length === 0) this.hash = permute(key.reference, seed0, seed1);
    else this.hash = marvin(key.staged, 0, key.length, seed0, seed1);
    return true;
  }

  /** A Feistel step: the later words, which the entry keeps, mask the first. */
  private hashRest(words: Int32Array): number {
    const { width } = this.key;
    if (width === 1) return 0;
    if (width === 2) return permute(words[1], this.seed1, this.seed0);
    return marvin(words, 1, width, this.seed0, this.seed1);
  }

  private prepareKey(source: Int32Array, entry: Address): void {
    if (this.action === INSERT) this.key.box();
    else if (this.action === REMOVE) this.key.load(source, entry + 1, 0);
  }

  private decideWithValue(source: Int32Array, entry: Address): Action {
    const { value, found, request } = this;
    const at = entry + 1 + this.keyWords;
    if (request === INCREMENT && found && value.kind === INT32) {
      // Counters are hot enough to skip the general steps below.
      const sum = source[at] + (this.amount as number);
      if ((sum | 0) === sum && this.amount !== 0) {
        this.previous = source[at];
        this.sum = sum;
        this.overflowed = false;
        value.staged[0] = sum;
        return REPLACE;
      }
    }
    if (found) {
      value.load(source, at, 0);
      if (this.wantsValue) this.previous = value.decodeOnce();
    }
    if (request === INCREMENT) {
      if (!this.stageSum()) return KEEP;
    } else if (!found) {
      if (request !== ADD && request !== PUT) return KEEP;
    } else if (request !== PUT) {
      if (request === DELETE) return REMOVE;
      if (request === ADD) return KEEP;
      this.agreed = this.expectsZero ? value.decode() === 0 : this.expected.matches(source, at, 0);
      if (!this.agreed) return KEEP;
      if (request === COMPARE_AND_DELETE) return REMOVE;
    }
    if (found && value.matches(source, at, 0)) return KEEP;
    return found ? REPLACE : INSERT;
  }

  private stageSum(): boolean {
    const { value, amount } = this;
    const isBig = value.kind === INT64 || value.kind === UINT64 || typeof amount === 'bigint';
    const before = this.found ? this.previous : isBig ? 0n : 0;
    // A bigint may be as long as any blob; see `BlobMemo`.
    if (typeof before === 'bigint' && before === this.summed) return !this.overflowed;
    let sum: unknown;
    if (typeof before === 'number' && typeof amount === 'number') sum = before + amount;
    else if (typeof before === 'bigint' && (isBig || Number.isSafeInteger(amount))) {
      sum = before + BigInt(amount);
    }
    value.unbox();
    this.sum = sum;
    this.overflowed = sum === undefined || !value.stage(sum);
    this.summed = before;
    return !this.overflowed;
  }

  private settleBlobs(): void {
    const { action, key, value } = this;
    if (action === INSERT) key.disown();
    if (action !== REMOVE) value.disown();
    if (action === REMOVE) key.retireLoaded();
    if (action !== INSERT) value.retireLoaded();
  }
}
