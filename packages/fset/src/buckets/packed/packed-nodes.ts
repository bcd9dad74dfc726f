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
import type { BucketContext } from '../../freezable/fset';
import { type CurrentRange, currentRangeOf, shiftOf } from '../../freezable/hash-range';
import { ArrayNodes } from '../array/array-nodes';
import { PACKINGS, type Packing } from './packing';

/** Stands for any packed entry. An operation reads nothing of an entry that is a hash alone. */
const PACKED_ENTRY: Address = EMPTY_BLOCK;
/** An entry's index is never 0. */
const VISITED = 1;
const visited = new Int32Array(VISITED + 1);
const hashes: number[] = [];

/** The packing of a packed word has fields, unless the caller has lost track of the word's cell. */
function withFields(packing: Packing): Packing {
  if (packing.fields > 0) return packing;
  throw new TypeError(
    'packedBucket was given a range for this bucket before, and needs it now. ' +
      'Pass range to every method of the FSet, or to none.',
  );
}

export class PackedNodes extends ArrayNodes {
  private readonly current: CurrentRange;

  constructor(context: BucketContext) {
    super(context);
    this.current = currentRangeOf(context.format);
  }

  override find(node: Pointer, op: Operation, range = this.current.range): Address {
    if (node > 0) return super.find(node, op);
    return withFields(PACKINGS[shiftOf(range)]).holds(node, op.hash) !== 0 ? PACKED_ENTRY : NULL;
  }

  override update(
    node: Pointer,
    _entry: Address,
    op: Operation,
    range = this.current.range,
  ): Pointer {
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
    range = this.current.range,
  ): Pointer {
    const shift = shiftOf(range);
    const before = PACKINGS[mask === 0 ? shift - 1 : Math.min(shift + 1, PACKINGS.length - 1)];
    // The hash below the middle of the range is in its lower half.
    const end = this.gather(second, range, before, this.gather(first, (range - 1) | 0, before, 0));
    return this.buildWhere(end, mask, bits, PACKINGS[shift]);
  }

  /** As `select`, for the half of a split node that goes to the cell `anyOfHalf >>> shift`. */
  half(node: Pointer, anyOfHalf: number, shift: number): Pointer {
    const end = this.gather(node, anyOfHalf, PACKINGS[shift + 1], 0);
    return this.buildWhere(end, 1 << shift, anyOfHalf & (1 << shift), PACKINGS[shift]);
  }

  override forEachEntry(node: Pointer, visit: EntryVisitor, range = this.current.range): void {
    if (node > 0) {
      super.forEachEntry(node, visit);
      return;
    }
    const packing = withFields(PACKINGS[shiftOf(range)]);
    for (let field = 0, last = 0; field < packing.fields; field++) {
      const hash = packing.hashAt(node, field, range);
      if (field > 0 && hash === last) return;
      last = hash;
      visited[VISITED] = hash;
      visit(visited, VISITED);
    }
  }

  override forEachBlock(node: Pointer, visit: BlockVisitor): void {
    if (node > 0) super.forEachBlock(node, visit);
  }

  /** Puts the node's entries in `hashes` from `start` on, and returns where they end. */
  private gather(node: Pointer, anyOfCell: number, packing: Packing, start: number): number {
    if (node < 0) return withFields(packing).unpack(node, anyOfCell, hashes, start);
    const { words } = this.lease;
    const count = this.lease.lengthOf(node) - PAYLOAD;
    for (let index = 0; index < count; index++) {
      hashes[start + index] = words[node + PAYLOAD + index];
    }
    return start + count;
  }

  /** A node of those of the first `end` of `hashes` whose `hash & mask` is `bits`. */
  private buildWhere(end: number, mask: number, bits: number, packing: Packing): Pointer {
    let count = 0;
    for (let index = 0; index < end; index++) {
      const hash = hashes[index];
      hashes[count] = hash;
      count += +((hash & mask) === bits);
    }
    return this.required(this.tryBuild(count, packing));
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
