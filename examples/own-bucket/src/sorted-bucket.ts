/**
 * A bucket that keeps its entries in order of hash, and finds them by binary search. This is
 * sequential code on immutable nodes: `copyOnWriteBucket` and the table add all the concurrency.
 *
 *   | header | lowest hash … | … | highest hash … |
 *
 * ArrayNodes does the rest. Its split keeps the order, and its merge puts the lower bucket first.
 */
import { INSERT, type Operation, REMOVE } from '@threadhash/collection';
import { ArrayNodes, copyOnWriteBucket } from '@threadhash/fset';
import { type Address, EMPTY_BLOCK, NULL, PAYLOAD, type Pointer } from '@threadhash/shared-mem';

class SortedNodes extends ArrayNodes {
  override find(node: Pointer, op: Operation): Address {
    const { words } = this.lease;
    const end = node + this.lease.lengthOf(node);
    for (
      let at = this.placeOf(node, op.hash);
      at < end && words[at] === op.hash;
      at += this.width
    ) {
      if (op.matches(words, at)) return at;
    }
    return NULL;
  }

  override update(node: Pointer, entry: Address, op: Operation): Pointer {
    const { lease, width } = this;
    const added = op.action === INSERT ? width : 0;
    const removed = op.action === REMOVE ? width : 0;
    if (added === removed) return super.update(node, entry, op);

    const length = lease.lengthOf(node);
    if (length + added - removed === PAYLOAD) return EMPTY_BLOCK;
    const at = op.action === INSERT ? this.placeOf(node, op.hash) : entry;
    const updated = lease.allocate(length + added - removed);
    // Only now: allocating may have replaced the view.
    const { words } = lease;
    const gap = updated + (at - node);
    words.copyWithin(updated + PAYLOAD, node + PAYLOAD, at);
    words.copyWithin(gap + added, at + removed, node + length);
    if (op.action === INSERT) op.writeEntry(words, gap);
    return updated;
  }

  /** The first entry whose hash is not below `hash`, or the node's end. */
  private placeOf(node: Pointer, hash: number): Address {
    const first = node + PAYLOAD;
    let low = 0;
    let high = (this.lease.lengthOf(node) - PAYLOAD) / this.width;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.lease.words[first + middle * this.width] >>> 0 < hash >>> 0) low = middle + 1;
      else high = middle;
    }
    return first + low * this.width;
  }
}

export const sortedBucket = copyOnWriteBucket('sorted', (context) => new SortedNodes(context));
