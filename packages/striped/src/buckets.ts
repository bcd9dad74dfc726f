/**
 * The sequential hash table inside a stripe. The caller holds the stripe's lock.
 *
 * Each change takes effect in one store: a write replaces one node, and a resize builds a whole new
 * array beside the old one. So a killed thread leaves only garbage and stale counts to `repair`.
 */
import { type EngineContext, INSERT, KEEP, type Operation, REPLACE } from '@threadhash/collection';
import { currentRangeOf, type HashRange } from '@threadhash/fset';
import { type Address, EMPTY_BLOCK, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import {
  ARRAY,
  bucketsOf,
  CELLS,
  COUNT,
  CROWDED,
  NEW_ARRAY,
  nodeAt,
  OLD_ARRAY,
  SHIFT,
} from './layout';
import type { Nodes } from './nodes';
import type { Stripes } from './stripes';

export class Buckets {
  private readonly lease: Lease;
  private readonly current: ReturnType<typeof currentRangeOf>;
  private readonly stripeBits: number;
  private readonly isOptimistic: boolean;
  /** A value of one word changes in one store, if no lookup can be reading it. */
  private readonly replacesInPlace: boolean;

  constructor(
    context: EngineContext,
    private readonly stripes: Stripes,
    private readonly nodes: Nodes,
    /** A bucket with more entries is crowded. */
    private readonly threshold: number,
  ) {
    this.lease = context.lease;
    this.current = currentRangeOf(context.format);
    this.stripeBits = stripes.bits;
    this.isOptimistic = stripes.isOptimistic;
    this.replacesInPlace =
      nodes.arePlainArrays && !this.isOptimistic && context.format.valueWords === 1;
  }

  /** The hashes of the cell that `hash` belongs to, for the node format. */
  rangeOf(array: Pointer, hash: number): HashRange {
    return this.current.moveTo(hash, this.lease.words[array + SHIFT] - this.stripeBits);
  }

  /** The hashes of a cell in an array of the stripe `index`. */
  rangeAt(index: number, array: Pointer, bucket: number): HashRange {
    const shift = this.lease.words[array + SHIFT] - this.stripeBits;
    // In two shifts, because one stripe would need a shift of 32.
    return this.current.moveTo(((index << 1) << (31 - this.stripeBits)) | (bucket << shift), shift);
  }

  cellOf(words: Int32Array, array: Pointer, hash: number): Address {
    return array + CELLS + ((hash << this.stripeBits) >>> words[array + SHIFT]);
  }

  /**
   * The one method that needs no lock, in an optimistic table, for an array from `loadArray`. It may
   * give an empty node for no reason, but any other is up to date at the load of its cell: even if the
   * array has been replaced, its cells are cleared before the stripe's next write.
   */
  loadNode(array: Pointer, hash: number): Pointer {
    const { words } = this.lease;
    const node = Atomics.load(words, this.cellOf(words, array, hash));
    return node !== NULL && this.lease.isCurrent() ? node : EMPTY_BLOCK;
  }

  /** Searches a node of `array`, and takes the lookup's answer from it. */
  contains(array: Pointer, node: Pointer, op: Operation): boolean {
    const entry = this.nodes.format.find(node, op, this.rangeOf(array, op.hash));
    if (entry === NULL) return false;
    op.capture(this.lease.words, entry);
    return true;
  }

  /**
   * Carries out a write. Returns the change in the number of entries.
   * @throws OutOfMemoryError, having changed nothing
   */
  write(stripe: Address, op: Operation): number {
    const { lease, nodes } = this;
    const array = lease.words[stripe + ARRAY];
    const cell = this.cellOf(lease.words, array, op.hash);
    const range = this.rangeOf(array, op.hash);
    const node = nodeAt(lease.words, cell);
    const entry = nodes.format.find(node, op, range);
    const action = op.decide(lease.words, entry);
    if (action === KEEP) return 0;
    if (action === REPLACE && this.replacesInPlace) {
      op.writeValue(lease.words, entry);
      op.commit();
      return 0;
    }
    const entries = nodes.entriesIn(node, range);
    this.store(cell, nodes.format.update(node, entry, op, range));
    op.commit();
    const change = action === REPLACE ? 0 : action === INSERT ? 1 : -1;
    this.count(stripe, entries, change);
    nodes.dropReplaced(node, entry);
    return change;
  }

  store(cell: Address, node: Pointer): void {
    const pointer = node === EMPTY_BLOCK ? NULL : node;
    if (this.isOptimistic) Atomics.store(this.lease.words, cell, pointer);
    else this.lease.words[cell] = pointer;
  }

  /** Follows a change in the size of a bucket that had `entries`. */
  count(stripe: Address, entries: number, change: number): void {
    const { words } = this.lease;
    words[stripe + COUNT] += change;
    words[stripe + CROWDED] += this.crowding(entries + change) - this.crowding(entries);
  }

  /** @throws OutOfMemoryError */
  allocateArray(shift: number): Pointer {
    const { lease } = this;
    const array = lease.tryAllocateZeroed(CELLS + 2 ** (32 - shift));
    if (array === NULL) throw lease.outOfMemory();
    lease.words[array + SHIFT] = shift;
    return array;
  }

  /**
   * The slides' sequentialResize, to a shift that is one away from the present one.
   * @throws OutOfMemoryError, having changed nothing
   */
  resize(stripe: Address, shift: number): void {
    const { lease } = this;
    const old = lease.words[stripe + ARRAY];
    const array = this.allocateArray(shift);
    lease.words[stripe + NEW_ARRAY] = array;
    lease.words[stripe + OLD_ARRAY] = old;
    try {
      lease.words[stripe + CROWDED] = this.redistribute(this.stripes.indexAt(stripe), old, array);
      Atomics.store(lease.words, stripe + ARRAY, array);
    } finally {
      this.endResize(stripe);
    }
  }

  /** Needs no memory, and may be cut short and run again. */
  repair(stripe: Address): void {
    this.endResize(stripe);
    const { words } = this.lease;
    const array = words[stripe + ARRAY];
    const index = this.stripes.indexAt(stripe);
    let count = 0;
    let crowded = 0;
    for (let bucket = 0; bucket < bucketsOf(words, array); bucket++) {
      const node = nodeAt(words, array + CELLS + bucket);
      const entries = this.nodes.entriesIn(node, this.rangeAt(index, array, bucket));
      count += entries;
      crowded += this.crowding(entries);
    }
    words[stripe + COUNT] = count;
    words[stripe + CROWDED] = crowded;
  }

  private crowding(entries: number): number {
    return entries > this.threshold ? 1 : 0;
  }

  /** Fills an unpublished array with copies of the entries. Returns its crowded buckets. */
  private redistribute(index: number, old: Pointer, array: Pointer): number {
    const { lease, nodes } = this;
    const { format } = nodes;
    const buckets = bucketsOf(lease.words, array);
    const splits = buckets > bucketsOf(lease.words, old);
    const splitBit = 1 << (lease.words[array + SHIFT] - this.stripeBits);
    let crowded = 0;
    for (let bucket = 0; bucket < buckets; bucket++) {
      const { words } = lease;
      const source = old + CELLS + (splits ? bucket >> 1 : bucket << 1);
      const range = this.rangeAt(index, array, bucket);
      const first = nodeAt(words, source);
      const node = splits
        ? format.select(first, EMPTY_BLOCK, splitBit, (bucket & 1) * splitBit, range)
        : format.select(first, nodeAt(words, source + 1), 0, 0, range);
      if (node === EMPTY_BLOCK) continue;
      lease.words[array + CELLS + bucket] = node;
      crowded += this.crowding(nodes.entriesIn(node, range));
    }
    return crowded;
  }

  private endResize(stripe: Address): void {
    this.dispose(stripe, stripe + NEW_ARRAY);
    this.dispose(stripe, stripe + OLD_ARRAY);
  }

  /**
   * Clears the word `at`, and frees the array that it names unless that is current. Each pointer is
   * cleared before its block is freed, so nothing is freed twice. It also leaves an optimistic lookup
   * nothing to find in an old array by the time that the next write happens.
   */
  private dispose(stripe: Address, at: Address): void {
    const { lease } = this;
    const array = lease.words[at];
    const isGarbage = array !== NULL && array !== lease.words[stripe + ARRAY];
    if (isGarbage) this.dropNodes(array);
    lease.words[at] = NULL;
    if (isGarbage) lease.retire(array);
  }

  private dropNodes(array: Pointer): void {
    const { lease } = this;
    const end = array + CELLS + bucketsOf(lease.words, array);
    for (let cell = array + CELLS; cell < end; cell++) {
      const node = lease.words[cell];
      if (node === NULL) continue;
      this.store(cell, NULL);
      this.nodes.drop(node);
      // The lock protects the array, and an old era would pin every node that this retires.
      if (!lease.isCurrent()) lease.refresh();
    }
  }
}
