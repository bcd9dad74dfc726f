/** `ArraySplitter` for `packedBucket`, where either half may fit in its cell. */
import { type Address, EMPTY_BLOCK, PAYLOAD, type Pointer } from '@threadhash/shared-mem';
import type { BucketContext } from '../../freezable/fset';
import { ArraySplitter } from '../array/array-splitter';
import { PackedNodes } from './packed-nodes';
import { PACKINGS, type Packing } from './packing';

export class PackedSplitter extends ArraySplitter {
  private readonly nodes: PackedNodes;

  constructor(context: BucketContext) {
    super(context);
    this.nodes = new PackedNodes(context);
  }

  protected override splitNode(
    node: Pointer,
    lowerCell: Address,
    shift: number,
    unit: number,
  ): void {
    const { lease, nodes } = this;
    const packing = PACKINGS[shift];
    const before = PACKINGS[shift + 1];
    const anyOfCell = (unit << 1) << shift;
    if (node < 0 && before.fields <= 2) {
      const last = before.hashAt(node, before.fields - 1, anyOfCell);
      this.splitPair(before.hashAt(node, 0, anyOfCell), last, lowerCell, packing);
      return;
    }
    if (node > 0 && packing.fields > 0 && lease.lengthOf(node) === PAYLOAD + 2) {
      const first = lease.words[node + PAYLOAD];
      const last = lease.words[node + PAYLOAD + 1];
      if (packing.fields === 1 && (first ^ last) >>> shift === 0) {
        this.moveWhole(node, lowerCell, (first >>> shift) & 1);
      } else if (this.splitPair(first, last, lowerCell, packing)) {
        lease.retire(node);
      }
      return;
    }
    this.install(lowerCell, nodes.half(node, anyOfCell, shift));
    const upper = nodes.half(node, anyOfCell | (1 << shift), shift);
    if (this.install(lowerCell + 1, upper) && node > 0) lease.retire(node);
  }

  /**
   * Packs two hashes that fit their new cells, or one that is given twice, as most nodes have. Returns
   * whether this call filled the upper cell.
   */
  private splitPair(first: number, last: number, lowerCell: Address, packing: Packing): boolean {
    const { shift } = packing;
    const areApart = (first ^ last) >>> shift !== 0;
    const withFirst = packing.pair(first, areApart ? first : last);
    const other = areApart ? packing.only(last) : EMPTY_BLOCK;
    // Swaps the two if `first` goes to the upper cell, with no branch to mispredict.
    const swap = (withFirst ^ other) & -((first >>> shift) & 1);
    this.install(lowerCell, withFirst ^ swap);
    return this.install(lowerCell + 1, other ^ swap);
  }
}
