/**
 * The sequential hash table inside a stripe. The caller holds the stripe's lock.
 *
 * Each change takes effect in one store: a write replaces one node, and a resize builds a whole new
 * array beside the old one. So a killed thread leaves only garbage and stale counts to `repair`.
 */
import { type EngineContext, INSERT, KEEP, type Operation, REPLACE } from '@threadhash/collection';
import { ArrayNodes } from '@threadhash/fset';
import {
  type Address,
  EMPTY_BLOCK,
  type Lease,
  NULL,
  PAYLOAD,
  type Pointer,
} from '@threadhash/shared-mem';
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
import type { Stripes } from './stripes';

export class Buckets {
  readonly nodes: ArrayNodes;
  private readonly lease: Lease;
  private readonly width: number;
  private readonly stripeBits: number;
  private readonly isOptimistic: boolean;
  /** A longer node is a crowded bucket. */
  private readonly crowdedLength: number;
  /** A value of one word changes in one store, if no lookup can be reading it. */
  private readonly replacesInPlace: boolean;

  constructor(
    context: EngineContext,
    private readonly stripes: Stripes,
    threshold: number,
  ) {
    this.nodes = new ArrayNodes(context);
    this.lease = context.lease;
    this.width = context.format.width;
    this.crowdedLength = PAYLOAD + threshold * this.width;
    this.stripeBits = stripes.bits;
    this.isOptimistic = stripes.isOptimistic;
    this.replacesInPlace = !this.isOptimistic && context.format.valueWords === 1;
  }

  cellOf(words: Int32Array, array: Pointer, hash: number): Address {
    return array + CELLS + ((hash << this.stripeBits) >>> words[array + SHIFT]);
  }

  /**
   * The one method that needs no lock, in an optimistic table. It may give an empty node for no
   * reason, but any other is up to date at the load of its cell: even if the array has been replaced,
   * its cells are cleared before the stripe's next write.
   */
  loadNode(index: number, hash: number): Pointer {
    const array = this.stripes.loadArray(index);
    const { words } = this.lease;
    const node = Atomics.load(words, this.cellOf(words, array, hash));
    return node !== NULL && this.lease.isCurrent() ? node : EMPTY_BLOCK;
  }

  /** Searches a node, and takes the lookup's answer from it. */
  contains(node: Pointer, op: Operation): boolean {
    const entry = this.nodes.find(node, op);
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
    const cell = this.cellOf(lease.words, lease.words[stripe + ARRAY], op.hash);
    const node = nodeAt(lease.words, cell);
    const entry = nodes.find(node, op);
    const action = op.decide(lease.words, entry);
    if (action === KEEP) return 0;
    if (action === REPLACE && this.replacesInPlace) {
      op.writeValue(lease.words, entry);
      op.commit();
      return 0;
    }
    const updated = nodes.update(node, entry, op);
    this.store(cell, updated);
    op.commit();
    const change = action === REPLACE ? 0 : action === INSERT ? 1 : -1;
    this.settle(stripe, node, updated, change);
    return change;
  }

  store(cell: Address, node: Pointer): void {
    const pointer = node === EMPTY_BLOCK ? NULL : node;
    if (this.isOptimistic) Atomics.store(this.lease.words, cell, pointer);
    else this.lease.words[cell] = pointer;
  }

  /** Follows the store of `updated` in place of `node`. */
  settle(stripe: Address, node: Pointer, updated: Pointer, change: number): void {
    const { words } = this.lease;
    words[stripe + COUNT] += change;
    words[stripe + CROWDED] += this.crowding(updated) - this.crowding(node);
    this.drop(node);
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
      lease.words[stripe + CROWDED] = this.redistribute(old, array);
      Atomics.store(lease.words, stripe + ARRAY, array);
    } finally {
      this.endResize(stripe);
    }
  }

  /** Needs no memory, and may be cut short and run again. */
  repair(stripe: Address): void {
    this.endResize(stripe);
    const { lease } = this;
    const { words } = lease;
    const array = words[stripe + ARRAY];
    const end = array + CELLS + bucketsOf(words, array);
    let entryWords = 0;
    let crowded = 0;
    for (let cell = array + CELLS; cell < end; cell++) {
      const node = nodeAt(words, cell);
      entryWords += lease.lengthOf(node) - PAYLOAD;
      crowded += this.crowding(node);
    }
    words[stripe + COUNT] = entryWords / this.width;
    words[stripe + CROWDED] = crowded;
  }

  private crowding(node: Pointer): number {
    return this.lease.lengthOf(node) > this.crowdedLength ? 1 : 0;
  }

  /** For an unlinked node. Only a lookup that takes no lock can still be reading it. */
  private drop(node: Pointer): void {
    if (this.isOptimistic) this.nodes.retire(node);
    else this.nodes.discard(node);
  }

  /** Fills an unpublished array with copies of the entries. Returns its crowded buckets. */
  private redistribute(old: Pointer, array: Pointer): number {
    const { lease, nodes } = this;
    const buckets = bucketsOf(lease.words, array);
    const splits = buckets > bucketsOf(lease.words, old);
    const splitBit = 1 << (lease.words[array + SHIFT] - this.stripeBits);
    let crowded = 0;
    for (let index = 0; index < buckets; index++) {
      const { words } = lease;
      const source = old + CELLS + (splits ? index >> 1 : index << 1);
      const node = splits
        ? nodes.select(nodeAt(words, source), EMPTY_BLOCK, splitBit, (index & 1) * splitBit)
        : nodes.select(nodeAt(words, source), nodeAt(words, source + 1), 0, 0);
      if (node === EMPTY_BLOCK) continue;
      lease.words[array + CELLS + index] = node;
      crowded += this.crowding(node);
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
      this.drop(node);
      // The lock protects the array, and an old era would pin every node that this retires.
      if (!lease.isCurrent()) lease.refresh();
    }
  }
}
