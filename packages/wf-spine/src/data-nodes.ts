/**
 * A data node is written and read plainly. It never changes after the swap that publishes it. A reader's
 * load of a cell synchronizes with that swap, or with a later one by a thread that had loaded the node.
 */
import {
  type EntryFormat,
  type EntryVisitor,
  INSERT,
  type Operation,
  REMOVE,
} from '@threadhash/collection';
import { type Address, type Lease, NULL, PAYLOAD, type Pointer } from '@threadhash/shared-mem';

/** What a cell holds at the end of a path. A `hash` is any whose path leads to the node's root cell. */
export interface Nodes {
  /** The entry with the key of `op`, or NULL. */
  find(node: number, op: Operation): Address;
  /** Whether a key that the node lacks can go in its cell. */
  admits(node: number, op: Operation): boolean;
  /** The word of the node's own path that has this bit. */
  pathWord(node: number, hash: number, bit: number): number;
  forEachEntry(node: number, hash: number, visit: EntryVisitor): void;
  /**
   * The node that `op`, decided on `entry`, makes of `node`. NULL if no entry is left.
   * @throws OutOfMemoryError
   */
  allocateNode(node: number, entry: Address, op: Operation): number;
}

export class DataNodes implements Nodes {
  private readonly width: number;
  /** A boxed key adds nothing to its hash in the path, so those of equal hash share a node. */
  private readonly shared: boolean;

  constructor(
    private readonly lease: Lease,
    format: EntryFormat,
  ) {
    this.width = format.width;
    this.shared = format.keyBoxed;
  }

  find(node: Pointer, op: Operation): Address {
    const { words } = this.lease;
    if (node === NULL || words[node + PAYLOAD] !== op.hash) return NULL;
    const end = node + this.lease.lengthOf(node);
    for (let entry = node + PAYLOAD; entry < end; entry += this.width) {
      if (op.matches(words, entry)) return entry;
    }
    return NULL;
  }

  admits(node: Pointer, op: Operation): boolean {
    return node === NULL || (this.shared && this.lease.words[node + PAYLOAD] === op.hash);
  }

  pathWord(node: Pointer, _hash: number, bit: number): number {
    return this.lease.words[node + PAYLOAD + (bit >> 5)];
  }

  forEachEntry(node: Pointer, _hash: number, visit: EntryVisitor): void {
    const end = node + this.lease.lengthOf(node);
    for (let entry = node + PAYLOAD; entry < end; entry += this.width)
      visit(this.lease.words, entry);
  }

  allocateNode(node: Pointer, entry: Address, op: Operation): Pointer {
    const { lease, width } = this;
    const { action } = op;
    const before = node === NULL ? PAYLOAD : lease.lengthOf(node);
    const length = before + (action === INSERT ? width : action === REMOVE ? -width : 0);
    if (length === PAYLOAD) return NULL;
    const updated = lease.allocate(length);
    const { words } = lease;
    const kept = Math.min(before, length);
    for (let at = PAYLOAD; at < kept; at++) words[updated + at] = words[node + at];
    const offset = entry - node;
    if (action === INSERT) {
      op.writeEntry(words, updated + before);
    } else if (action !== REMOVE) {
      op.writeValue(words, updated + offset);
    } else if (offset < length) {
      // The last entry fills the gap.
      for (let at = 0; at < width; at++) words[updated + offset + at] = words[node + length + at];
    }
    return updated;
  }
}
