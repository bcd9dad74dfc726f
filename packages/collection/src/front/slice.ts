/**
 * One key of some slices, which stands in for a string in a single-key operation.
 *
 * A group of keys is encoded once, ahead of the operations, each into a record:
 *
 *   | LENGTH | HASH | TAIL | REFERENCE | WORDS … |
 *
 * So a key still agrees with its hash if another thread overwrites the bytes meanwhile.
 */
import { MAX_BLOB_LENGTH } from '../data/blob';
import { LONG_BLOB_WORDS } from '../data/blob-memo';
import { bytesAt, isInRange, rangeErrorFor, Slices } from '../data/slices';
import type { Operation } from '../engine/operation';

/** About as many cache misses as a core keeps in flight. */
export const GROUP_KEYS = 32;

const LENGTH = 0;
const HASH = 1;
const TAIL = 2;
const REFERENCE = 3;
const WORDS = 4;
/** So a kept key is too short to have comparisons remembered, which staging would have to forget. */
const RECORD_WORDS = LONG_BLOB_WORDS;
/** The length of a key that is bad, or too long for a record. */
const NOT_KEPT = -1;
const MOST_GROUPS = 2 ** 30 - 1;

const records = new Int32Array(GROUP_KEYS * RECORD_WORDS);
/** Names the group that has the records. A value's codec may start another batch within a group. */
let latestGroup = 0;
let decoder: TextDecoder | undefined;

export class Slice {
  /** Keeps the shapes of both classes, and so the code compiled for them, across full collections. */
  static readonly idle = new Slice(new Slices(new Uint8Array(0), new Int32Array(0)));

  private index = 0;
  private start = 0;
  private end = 0;
  private group = NOT_KEPT;
  /** The index of the group's first key. */
  private first = 0;

  constructor(private readonly all: Slices) {}

  /**
   * Hashes a group of keys, and keeps their encodings for `stageIn`. A bad key is passed over, to be
   * refused in its turn. Returns whether any key is too long to lie in its entry.
   */
  hashGroup(op: Operation, first: number, count: number, hashes: Int32Array): boolean {
    let blobWords = 0;
    const { all } = this;
    const { bytes, starts, ends } = all;
    const { key } = op;
    for (let place = 0; place < count; place++) {
      const start = starts[first + place];
      const end = ends[first + place];
      const at = place * RECORD_WORDS;
      const isValid = isInRange(all, start, end) && op.setSliceKey(bytes, start, end);
      const { staged, length } = key;
      blobWords |= length;
      hashes[place] = op.hash;
      records[at + LENGTH] = NOT_KEPT;
      if (!isValid || length > RECORD_WORDS - WORDS) continue;
      records[at + LENGTH] = length;
      records[at + HASH] = op.hash;
      records[at + TAIL] = op.keyTail;
      records[at + REFERENCE] = key.reference;
      for (let word = 0; word < length; word++) records[at + WORDS + word] = staged[word];
    }
    this.first = first;
    latestGroup = (latestGroup + 1) & MOST_GROUPS;
    this.group = latestGroup;
    return blobWords !== 0;
  }

  /** False if it is not a key of the operation's type. */
  stageIn(op: Operation): boolean {
    const { key } = op;
    const { staged } = key;
    const at = (this.index - this.first) * RECORD_WORDS;
    const length = this.group === latestGroup ? records[at + LENGTH] : NOT_KEPT;
    if (length === NOT_KEPT || length > staged.length) {
      return op.setSliceKey(this.all.bytes, this.start, this.end);
    }
    key.length = length;
    key.reference = records[at + REFERENCE];
    op.hash = records[at + HASH];
    op.keyTail = records[at + TAIL];
    for (let word = 0; word < length; word++) staged[word] = records[at + WORDS + word];
    return true;
  }

  /** @throws RangeError if the key does not lie within the bytes */
  moveTo(index: number): this {
    const { all } = this;
    const start = all.starts[index];
    const end = all.ends[index];
    if (!isInRange(all, start, end)) throw rangeErrorFor(all, index);
    this.index = index;
    this.start = start;
    this.end = end;
    return this;
  }

  /** A copy, as browsers do not decode shared memory, and a user's hash may keep it. */
  toBytes(): Uint8Array {
    return new Uint8Array(bytesAt(this.all, this.index));
  }

  /** The string that the key spells. Undefined if it is not UTF-8. */
  toText(): string | undefined {
    decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
    try {
      return decoder.decode(this.toBytes());
    } catch (error) {
      if ((error as Error).name === 'TypeError') return undefined;
      throw error;
    }
  }

  /** The error for writing a key that a table of type `name` cannot hold. */
  refusal(name: string): Error {
    const { index, start, end } = this;
    const [Failure, demand] =
      end - start > MAX_BLOB_LENGTH
        ? [RangeError, 'shorter than 2^29 bytes']
        : [TypeError, 'valid UTF-8'];
    return new Failure(
      `A key of type '${name}' must be ${demand}, but slice ${index}, ` +
        `from byte ${start} to ${end}, is not.`,
    );
  }
}
