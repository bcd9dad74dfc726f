/** The part of an `Operation` that works out what a write comes to. */
import { type Address, type Lease, NULL } from '@threadhash/shared-mem';
import { resolveType } from '../data/data-type';
import { Datum } from '../data/datum';
import { INT32, INT64, UINT64 } from '../data/kinds';
import { EntryFormat } from './entry-format';
import {
  type Action,
  ADD,
  COMPARE_AND_DELETE,
  DELETE,
  INCREMENT,
  INSERT,
  KEEP,
  PUT,
  REMOVE,
  REPLACE,
} from './requests';
import type { Schema } from './schema';
import { StagedKey } from './staged-key';

export class Decision extends StagedKey {
  readonly value: Datum;
  readonly expected: Datum;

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

  protected readonly valueWords: number;
  /** The value for which `sum` is staged. */
  private summed: unknown = undefined;

  constructor(lease: Lease, schema: Schema) {
    const valueType = schema.value ?? resolveType('value', 'int32');
    const key = new Datum(lease, schema.key);
    const value = new Datum(lease, valueType);
    super(key, new EntryFormat(key, schema.value && value, schema.hasUserHash), schema);
    this.value = value;
    this.expected = new Datum(lease, valueType);
    this.valueWords = this.format.valueWords;
  }

  setAmount(amount: number | bigint): void {
    this.amount = amount;
    this.summed = undefined;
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

  /** Whether the write, going by its last attempt, leaves the table no larger. */
  takesNoRoom(): boolean {
    const { request, value } = this;
    if (request === DELETE || request === COMPARE_AND_DELETE) return true;
    return this.found && (!value.boxed || value.length === 0);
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
}
