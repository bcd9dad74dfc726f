/** `ArrayShortcut` for `packedBucket`, whose cells mostly hold their hashes themselves. */
import { UNDECIDED } from '@threadhash/collection';
import { EMPTY_BLOCK, NULL, type Pointer, TAG_BITS } from '@threadhash/shared-mem';
import { ArrayShortcut } from '../array/array-shortcut';
import { PackedNodes } from './packed-nodes';
import { PACKINGS, type Packing } from './packing';

export class PackedShortcut extends ArrayShortcut {
  private readonly nodes = new PackedNodes(this.context);

  override has(hash: number): number {
    const { lease, array } = this;
    if (array.generation !== lease.generation) return UNDECIDED;
    const { words } = lease;
    const { shift } = array;
    const cell = array.cells + (hash >>> shift);
    const node = words[cell];
    if (Atomics.load(words, cell) !== node) return UNDECIDED;
    if (node === NULL || (node & TAG_BITS) !== 0 || !lease.isCurrent()) return UNDECIDED;
    if (node > EMPTY_BLOCK) return this.holds(words, node, hash);
    // `Packing.holds`, written out: a caller that inlines this may have no budget left for it.
    const { mask, lows, highs } = PACKINGS[shift];
    const difference = node ^ Math.imul(hash & mask, lows);
    return (difference - lows) & ~difference & highs & (node >> 31);
  }

  override put(hash: number, present: boolean): number {
    const { lease, array } = this;
    if (array.generation !== lease.generation) return UNDECIDED;
    const { words } = lease;
    const cell = array.cells + (hash >>> array.shift);
    const packing = PACKINGS[array.shift];
    // Only a guess until an atomic call agrees. Where it names no block, the compare-and-swap can be
    // that call.
    const node = words[cell];
    const isArray = node > EMPTY_BLOCK;
    if (isArray && Atomics.load(words, cell) !== node) return UNDECIDED;
    if (node === NULL || (node & TAG_BITS) !== 0 || !lease.isCurrent()) return UNDECIDED;
    const hits = isArray ? this.holds(words, node, hash) : packing.holds(node, hash);
    if ((hits !== 0) === present) {
      return isArray || Atomics.load(words, cell) === node ? hits : UNDECIDED;
    }
    return this.change(cell, node, hash, present, packing) ? hits : UNDECIDED;
  }

  protected override answerBatch(hashes: Int32Array, count: number, nodes: Int32Array): void {
    const { words } = this.lease;
    const packing = PACKINGS[this.array.shift];
    for (let index = 0; index < count; index++) {
      const node = nodes[index];
      if (node > EMPTY_BLOCK) nodes[index] = this.holds(words, node, hashes[index]);
      else if (node !== UNDECIDED) nodes[index] = packing.holds(node, hashes[index]);
    }
  }

  private change(
    cell: number,
    node: Pointer,
    hash: number,
    present: boolean,
    packing: Packing,
  ): boolean {
    if (this.board !== undefined && !this.board.isQuiet()) return false;
    const alone = packing.only(hash);
    let updated = present ? alone : EMPTY_BLOCK;
    if (node !== (present ? EMPTY_BLOCK : alone) || packing.fields === 0) {
      updated = this.nodes.tryUpdate(node, hash, present, packing);
    }
    return updated !== NULL && this.publish(cell, node, updated, present ? 1 : -1, hash);
  }
}
