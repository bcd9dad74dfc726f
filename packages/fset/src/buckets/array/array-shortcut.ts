/**
 * The usual case of an int32 set on `arrayOptBucket`, written out flat. It is the protocol of
 * `BucketArray`, `DirectFSet` and `ArrayNodes` with no layers between, because V8 inlines only so
 * much, and the calls that are left cost as much as the work. Anything unusual is UNDECIDED.
 */
import { type EngineContext, type Shortcut, UNDECIDED } from '@threadhash/collection';
import {
  type Board,
  type Counter,
  EMPTY_BLOCK,
  type Lease,
  NULL,
  PAYLOAD,
  type Pointer,
  TAG_BITS,
} from '@threadhash/shared-mem';
import type { BucketArray } from '../../table/bucket-array';
import type { Resizer } from '../../table/resizer';

const GRANULE_WORDS = 4;
/**
 * The longest node that `hitsIn` covers.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export const SHORT_NODE = 6;

/**
 * A bit for each of the first four entries that equals `hash`, found with no branch to mispredict.
 * It may read a node's padding, but stays within its granules.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function hitsIn(words: Int32Array, node: Pointer, length: number, hash: number): number {
  const second = node + (((GRANULE_WORDS - length) >> 31) & GRANULE_WORDS);
  const hits =
    +(words[node + PAYLOAD] === hash) |
    (+(words[node + PAYLOAD + 1] === hash) << 1) |
    (+(words[second] === hash) << 2) |
    (+(words[second + 1] === hash) << 3);
  return hits & ((1 << (length - PAYLOAD)) - 1);
}

/**
 * Where `hash` is in a node of any length, or 0.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function offsetInLong(
  words: Int32Array,
  node: Pointer,
  length: number,
  hash: number,
): number {
  for (let offset = PAYLOAD; offset < length; offset++) {
    if (words[node + offset] === hash) return offset;
  }
  return 0;
}

export class ArrayShortcut implements Shortcut {
  /** Keeps reads that only start a cache miss from being optimized away. */
  protected touched = 0;
  protected readonly lease: Lease;
  private readonly size: Counter;

  constructor(
    protected readonly context: EngineContext,
    protected readonly array: BucketArray,
    private readonly resizer: Resizer,
    /** Of a wait-free table, whose announcements come before any change. */
    protected readonly board?: Board,
  ) {
    this.lease = context.lease;
    this.size = context.size;
  }

  has(hash: number): number {
    const { lease, array } = this;
    if (array.generation !== lease.generation) return UNDECIDED;
    const { words } = lease;
    const cell = array.cells + (hash >>> array.shift);
    // Only a guess until the atomic load agrees, but the processor can run ahead on it meanwhile.
    const node = words[cell];
    if (Atomics.load(words, cell) !== node) return UNDECIDED;
    if (node === NULL || (node & TAG_BITS) !== 0 || !lease.isCurrent()) return UNDECIDED;
    return this.holds(words, node, hash);
  }

  /** Loads all the cells, then reads all the nodes, so that the misses of each kind overlap. */
  hasMany(hashes: Int32Array, count: number, answers: Int32Array): boolean {
    const { lease, array } = this;
    if (!array.keepHead()) return false;
    const { words } = lease;
    const { cells, shift } = array;
    // Plain, and overwritten below: a tight loop starts more misses at once than one of calls.
    for (let index = 0; index < count; index++) {
      answers[index] = words[cells + (hashes[index] >>> shift)];
    }
    for (let index = 0; index < count; index++) {
      answers[index] = Atomics.load(words, cells + (hashes[index] >>> shift));
    }
    // One check covers all the loads, since the era never goes back.
    if (!lease.isCurrent()) return false;
    let touched = 0;
    for (let index = 0; index < count; index++) {
      const node = answers[index];
      if (node === NULL || (node & TAG_BITS) !== 0) answers[index] = UNDECIDED;
      else if (node > EMPTY_BLOCK) touched |= lease.lengthOf(node);
    }
    this.touched = touched;
    this.answerBatch(hashes, count, answers);
    return true;
  }

  put(hash: number, present: boolean): number {
    const { lease, array } = this;
    if (array.generation !== lease.generation) return UNDECIDED;
    const { words } = lease;
    const cell = array.cells + (hash >>> array.shift);
    const node = words[cell];
    if (Atomics.load(words, cell) !== node) return UNDECIDED;
    if (node === NULL || (node & TAG_BITS) !== 0 || !lease.isCurrent()) return UNDECIDED;
    const length = lease.lengthOf(node);
    let offset: number;
    if (length > SHORT_NODE) {
      offset = offsetInLong(words, node, length, hash);
      if ((offset !== 0) === present) return offset;
    } else {
      const hits = hitsIn(words, node, length, hash);
      if ((hits !== 0) === present) return hits;
      offset = PAYLOAD + 31 - Math.clz32(hits);
    }
    const changed = present
      ? this.replace(cell, hash, node, length + 1, length, hash)
      : this.replace(cell, hash, node, length - 1, offset, words[node + length - 1]);
    return changed ? +!present : UNDECIDED;
  }

  /** Puts the answer for each hash in the place of its node, unless that is UNDECIDED. */
  protected answerBatch(hashes: Int32Array, count: number, nodes: Int32Array): void {
    const { words } = this.lease;
    for (let index = 0; index < count; index++) {
      if (nodes[index] !== UNDECIDED) nodes[index] = this.holds(words, nodes[index], hashes[index]);
    }
  }

  protected holds(words: Int32Array, node: Pointer, hash: number): number {
    const length = this.lease.lengthOf(node);
    if (length > SHORT_NODE) return offsetInLong(words, node, length, hash);
    return hitsIn(words, node, length, hash);
  }

  /** Replaces `node` by a copy of `length` words that has `word` at `offset`, if that is inside. */
  private replace(
    cell: number,
    hash: number,
    node: Pointer,
    length: number,
    offset: number,
    word: number,
  ): boolean {
    const { lease, board } = this;
    if (board !== undefined && !board.isQuiet()) return false;
    const before = lease.lengthOf(node);
    let updated: Pointer = EMPTY_BLOCK;
    if (length !== PAYLOAD) {
      updated = lease.tryAllocate(length);
      if (updated === NULL) return false;
      const { words } = lease;
      words[updated + PAYLOAD] = words[node + PAYLOAD];
      words[updated + PAYLOAD + 1] = words[node + PAYLOAD + 1];
      const end = Math.min(length, before);
      for (let at = GRANULE_WORDS; at < end; at++) words[updated + at] = words[node + at];
      if (offset < length) words[updated + offset] = word;
    }
    return this.publish(cell, node, updated, length - before, hash);
  }

  /** Swaps in a node that has `growth` more entries, or frees it. */
  protected publish(
    cell: number,
    node: Pointer,
    updated: Pointer,
    growth: number,
    hash?: number,
  ): boolean {
    const { lease } = this;
    if (Atomics.compareExchange(lease.words, cell, node, updated) !== node) {
      if (updated > EMPTY_BLOCK) lease.free(updated);
      return false;
    }
    this.size.add(growth);
    lease.shield = this.board;
    if (node > EMPTY_BLOCK) lease.retire(node);
    this.resizer.afterWrite(hash);
    lease.shield = undefined;
    return true;
  }
}
