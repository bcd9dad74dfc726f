/**
 * The usual write to an array that the cell points to, for entries of any type. It is written out
 * flat for the same reason as `ArrayShortcut`, which serves only sets of int32 keys.
 */
import { type EngineContext, INSERT, KEEP, type Operation, REMOVE } from '@threadhash/collection';
import {
  type Board,
  EMPTY_BLOCK,
  type Lease,
  NULL,
  PAYLOAD,
  TAG_BITS,
} from '@threadhash/shared-mem';
import type { BucketArray } from '../../table/bucket-array';
import type { Resizer } from '../../table/resizer';
import { ArrayNodes } from './array-nodes';

export class ArrayWriter {
  private readonly lease: Lease;
  private readonly width: number;
  private readonly nodes: ArrayNodes;

  constructor(
    context: EngineContext,
    private readonly array: BucketArray,
    private readonly resizer: Resizer,
    /** Of a wait-free table, whose announcements come before any change. */
    private readonly board?: Board,
  ) {
    this.lease = context.lease;
    this.width = context.format.width;
    this.nodes = new ArrayNodes(context);
  }

  /**
   * One attempt. False, with no effect, to leave the write to the general way.
   * @throws OutOfMemoryError
   */
  write(op: Operation): boolean {
    const { lease, array, width, board } = this;
    if (array.generation !== lease.generation) return false;
    let { words } = lease;
    const { hash } = op;
    const cell = array.cells + (hash >>> array.shift);
    // Only a guess until an atomic call agrees. An empty node has nothing to read, so there the
    // compare-and-swap can be that call.
    const node = words[cell];
    if (node !== EMPTY_BLOCK && Atomics.load(words, cell) !== node) return false;
    if (node === NULL || (node & TAG_BITS) !== 0 || !lease.isCurrent()) return false;
    const length = lease.lengthOf(node);
    let entry = node + PAYLOAD;
    while (entry < node + length && !(words[entry] === hash && op.matches(words, entry)))
      entry += width;
    if (entry === node + length) entry = NULL;
    const action = op.decide(words, entry);
    if (action === KEEP) return node !== EMPTY_BLOCK || Atomics.load(words, cell) === node;
    if (board !== undefined && !board.isQuiet()) return false;
    let updated: number;
    if (action !== REMOVE) {
      updated = lease.allocate(action === INSERT ? length + width : length);
      ({ words } = lease);
      for (let at = PAYLOAD; at < length; at++) words[updated + at] = words[node + at];
      if (action === INSERT) op.writeEntry(words, updated + length);
      else op.writeValue(words, updated + entry - node);
    } else {
      updated = this.nodes.update(node, entry, op);
    }
    if (Atomics.compareExchange(lease.words, cell, node, updated) !== node) {
      this.nodes.discard(updated);
      return false;
    }
    lease.shield = board;
    try {
      op.commit();
      if (node !== EMPTY_BLOCK) lease.retire(node);
      this.resizer.afterWrite(hash);
    } finally {
      lease.shield = undefined;
    }
    return true;
  }
}
