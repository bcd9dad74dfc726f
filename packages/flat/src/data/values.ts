/**
 * A slot has one word for its value. A value of one word lies there as `collection` encodes it. A
 * wider one is a small integer, tagged, or else lies in an immutable block that the slot names.
 */
import {
  asDouble,
  type Datum,
  FIXED_BYTES,
  INT32,
  INT64,
  NUMBER,
  type Operation,
  PRIMITIVE,
  pair,
  UINT32,
  UINT64,
} from '@threadhash/collection';
import { type Address, type Lease, PAYLOAD, tagOf } from '@threadhash/shared-mem';
import { INT32_VALUES, TAGGED_VALUES, UINT32_VALUES } from '../bridge/layout';

const NO_VALUES = -1;
const INTEGER_TAG = 1;

const isSmall = (number: number): boolean => Object.is((number << 1) >> 1, number);
const tagged = (small: number): number => (small << 1) | INTEGER_TAG;

export class Values {
  readonly mode: number;
  /** Whether the blocks that slots name are this class's to make and retire, and not the operation's. */
  readonly isWide: boolean;
  private readonly kind: number;
  private readonly datum: Datum;
  private readonly expanded: Int32Array;

  constructor(
    private readonly lease: Lease,
    op: Operation,
  ) {
    const { value, format } = op;
    this.datum = value;
    this.kind = format.valueWords === 0 ? NO_VALUES : value.kind;
    this.isWide = format.valueWords > 1;
    this.expanded = new Int32Array(value.width);
    if (this.isWide || value.boxed) this.mode = TAGGED_VALUES;
    else this.mode = value.kind === UINT32 ? UINT32_VALUES : INT32_VALUES;
  }

  /** The word for a user's value. Undefined if it needs a block, or is not of the type. */
  wordOf(value: unknown): number | undefined {
    const { kind } = this;
    if (kind === NO_VALUES) return 0;
    if (typeof value !== 'number') return undefined;
    if (kind === INT32) return (value | 0) === value ? value | 0 : undefined;
    if (kind === UINT32) return value >>> 0 === value ? value | 0 : undefined;
    return (kind === NUMBER || kind === PRIMITIVE) && isSmall(value) ? tagged(value) : undefined;
  }

  /** Whether the kernel can add the amount to a value that lies in its slot. */
  canAdd(amount: unknown): amount is number {
    if (typeof amount !== 'number' || (amount | 0) !== amount) return false;
    const { kind } = this;
    if (kind === INT32 || kind === PRIMITIVE || kind === NUMBER) return true;
    return kind === UINT32 || kind === INT64 || (kind === UINT64 && amount >= 0);
  }

  /** The user's value for a word, whose block must be protected. */
  valueOf(word: number): unknown {
    const { kind } = this;
    if (kind === INT32) return word;
    if (word & INTEGER_TAG && (kind === PRIMITIVE || kind === NUMBER)) return word >> 1;
    this.expand(word, this.expanded, 0);
    return this.datum.read(this.expanded, 0);
  }

  isOwnBlock(word: number): boolean {
    return this.isWide && word !== 0 && tagOf(word) === 0;
  }

  /** Writes the value's words as an entry of `collection` has them. Plain: blocks never change. */
  expand(word: number, target: Int32Array, at: Address): void {
    if (!this.isWide) target[at] = word;
    else if (this.isOwnBlock(word)) {
      const { words } = this.lease;
      for (let i = 0; i < this.datum.width; i++) target[at + i] = words[word + PAYLOAD + i];
    } else if (this.kind === NUMBER) {
      asDouble[0] = word >> 1;
      target[at] = pair[0];
      target[at + 1] = pair[1];
    } else {
      target[at] = word >> 1;
      target[at + 1] = word >> 31;
    }
  }

  /**
   * The word for the value that the operation has staged, with a new block if it needs one.
   * @throws OutOfMemoryError
   */
  stagedWord(): number {
    const { kind, lease } = this;
    const { staged, boxed, reference, width } = this.datum;
    if (!this.isWide) return kind === NO_VALUES ? 0 : boxed ? reference : staged[0];
    const low = staged[0];
    if (kind === NUMBER) {
      pair[0] = low;
      pair[1] = staged[1];
      if (isSmall(asDouble[0])) return tagged(asDouble[0]);
    } else if (kind !== FIXED_BYTES && isSmall(low) && staged[1] === low >> 31) {
      if (kind === INT64 || low >= 0) return tagged(low);
    }
    const block = lease.allocate(PAYLOAD + width);
    for (let i = 0; i < width; i++) lease.words[block + PAYLOAD + i] = staged[i];
    return block;
  }
}
