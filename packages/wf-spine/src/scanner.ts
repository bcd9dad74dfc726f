/** Reads the table in order of hash. A cursor is the lowest hash, unsigned, that is still to come. */
import type { EntryVisitor } from '@threadhash/collection';
import { NULL, PAYLOAD } from '@threadhash/shared-mem';
import { HASH_BITS, isSpine, STALE, unmark } from './cell';
import type { Nodes } from './data-nodes';
import type { Spines } from './spines';

export const HASHES = 2 ** HASH_BITS;
const ROOT_CELLS_IN_SCAN = 64;

export class Scanner {
  constructor(
    private readonly spines: Spines,
    private readonly nodes: Nodes,
  ) {}

  /** Visits entries as far as the end of the nearest spine. Returns the next cursor, or STALE. */
  tryScan(from: number, visit: EntryVisitor): number {
    const { spines } = this;
    let cursor = from;
    let bit = spines.rootPow;
    let cell = spines.rootCell(cursor);
    let end = Math.min(cell + ROOT_CELLS_IN_SCAN, spines.rootCells + (1 << bit));
    let stride = 1;
    while (cell < end) {
      const node = spines.getNode(cell);
      if (node === STALE) return STALE;
      if (isSpine(node) && bit < HASH_BITS) {
        cell = spines.childCell(node, cursor, bit);
        end = unmark(node) + PAYLOAD + spines.spineSize;
        // A short step uses only some of the cells.
        stride = 1 << (bit + spines.spinePow - spines.nextBit(bit));
        bit = spines.nextBit(bit);
      } else {
        if (!this.visitAll(node, cursor, visit)) return STALE;
        cursor = ((cursor | ((-1 >>> (bit - 1)) >>> 1)) >>> 0) + 1;
        cell += stride;
      }
    }
    return cursor;
  }

  /** Keys of one hash come together, however many spines they take. False if the era moved. */
  private visitAll(node: number, cursor: number, visit: EntryVisitor): boolean {
    const { spines, nodes } = this;
    if (node === NULL) return true;
    if (isSpine(node)) {
      for (let index = 0; index < spines.spineSize; index++) {
        const child = spines.getNode(unmark(node) + PAYLOAD + index);
        if (child === STALE || !this.visitAll(child, cursor, visit)) return false;
      }
      return true;
    }
    // A contraction can move a node that has been visited into a cell that has not.
    if (nodes.pathWord(node, cursor, 0) >>> 0 >= cursor) nodes.forEachEntry(node, cursor, visit);
    return true;
  }
}
