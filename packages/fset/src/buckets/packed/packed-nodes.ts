/**
 * Nodes for entries that are a hash alone. Those that fit are packed into the word that would point
 * to them: a lookup then misses the cache once, and an update allocates and retires nothing. The
 * others are arrays.
 *
 * A packed word may come back to a cell after other writes. That misleads no compare-and-swap, since
 * an equal word is an equal set.
 */
import { type EntryVisitor, INSERT, type Operation } from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  EMPTY_BLOCK,
  NULL,
  PAYLOAD,
  type Pointer,
} from '@threadhash/shared-mem';
import { ArrayNodes } from '../array/array-nodes';
import { ALL_HASHES, shiftOf } from '../hash-range';
import { PACKINGS, type Packing } from './packing';

/** Stands for any packed entry. An operation reads nothing of an entry that is a hash alone. */
const PACKED_ENTRY: Address = EMPTY_BLOCK;
/** An entry's index is never 0. */
const VISITED = 1;
const visited = new Int32Array(VISITED + 1);
const hashes: number[] = [];

export class PackedNodes extends ArrayNodes {
  override find(node: Pointer, op: Operation, range = ALL_HASHES): Address {
    if (node > 0) return super.find(node, op);
    return PACKINGS[shiftOf(range)].holds(node, op.hash) !== 0 ? PACKED_ENTRY : NULL;
  }

  override update(node: Pointer, _entry: Address, op: Operation, range = ALL_HASHES): Pointer {
    const present = op.action === INSERT;
    return this.required(this.tryUpdate(node, op.hash, present, PACKINGS[shiftOf(range)]));
  }

  /** As `update`, but gives NULL when there is no room. */
  tryUpdate(node: Pointer, hash: number, present: boolean, packing: Packing): Pointer {
    const count = this.gather(node, hash, packing, 0);
    if (present) {
      hashes[count] = hash;
      return this.tryBuild(count + 1, packing);
    }
    // The last entry fills the gap.
    for (let index = 0; index < count; index++) {
      if (hashes[index] === hash) hashes[index] = hashes[count - 1];
    }
    return this.tryBuild(count - 1, packing);
  }

  override discard(updated: Pointer): void {
    if (updated > 0) super.discard(updated);
  }

  override retire(node: Pointer): void {
    if (node > 0) super.retire(node);
  }

  override select(
    first: Pointer,
    second: Pointer,
    mask: number,
    bits: number,
    range = ALL_HASHES,
  ): Pointer {
    const shift = shiftOf(range);
    const before = PACKINGS[mask === 0 ? shift - 1 : Math.min(shift + 1, PACKINGS.length - 1)];
    // The hash below the middle of the range is in its lower half.
    const end = this.gather(second, range, before, this.gather(first, (range - 1) | 0, before, 0));
    let count = 0;
    for (let index = 0; index < end; index++) {
      if ((hashes[index] & mask) === bits) hashes[count++] = hashes[index];
    }
    return this.required(this.tryBuild(count, PACKINGS[shift]));
  }

  override forEachEntry(node: Pointer, visit: EntryVisitor, range = ALL_HASHES): void {
    const count = this.gather(node, range, PACKINGS[shiftOf(range)], 0);
    for (const hash of hashes.slice(0, count)) {
      visited[VISITED] = hash;
      visit(visited, VISITED);
    }
  }

  override forEachBlock(node: Pointer, visit: BlockVisitor): void {
    if (node > 0) super.forEachBlock(node, visit);
  }

  /** Puts the node's entries in `hashes` from `start` on, and returns where they end. */
  private gather(node: Pointer, anyOfCell: number, packing: Packing, start: number): number {
    if (node < 0) return packing.unpack(node, anyOfCell, hashes, start);
    const { words } = this.lease;
    const count = this.lease.lengthOf(node) - PAYLOAD;
    for (let index = 0; index < count; index++) {
      hashes[start + index] = words[node + PAYLOAD + index];
    }
    return start + count;
  }

  private tryBuild(count: number, packing: Packing): Pointer {
    if (count <= packing.fields) return packing.pack(hashes, count);
    const node = this.lease.tryAllocate(PAYLOAD + count);
    if (node === NULL) return NULL;
    const { words } = this.lease;
    for (let index = 0; index < count; index++) words[node + PAYLOAD + index] = hashes[index];
    return node;
  }

  private required(node: Pointer): Pointer {
    if (node === NULL) throw this.lease.outOfMemory();
    return node;
  }
}
