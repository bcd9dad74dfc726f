/**
 * Where an entry is a hash alone, as in a set of int32 keys, it lies in the cell in place of a pointer.
 * The root cell on its path gives the top bits. So it takes no memory, and needs no protection.
 *
 *   | FROZEN | MARKED | 1 | the low 27 bits of the hash | 0 | 0 |
 */
import { type EntryVisitor, INSERT, type Operation } from '@threadhash/collection';
import { NULL } from '@threadhash/shared-mem';
import { HASH_BITS } from './cell';
import type { Nodes } from './data-nodes';

/** The top bits that are left out, and so the least `rootPow` of a table that packs. */
export const IMPLIED_BITS = 5;
const TAG_WIDTH = 2;
const LOW_BITS = (1 << (HASH_BITS - IMPLIED_BITS)) - 1;
const PRESENT = LOW_BITS + 1;

/** An entry's index is never 0. */
const ENTRY = 1;

export function pack(hash: number): number {
  return ((hash & LOW_BITS) | PRESENT) << TAG_WIDTH;
}

export class PackedNodes implements Nodes {
  private readonly unpacked = new Int32Array(ENTRY + 1);

  /** The node stands for its entry, of which a set's operation asks only whether it is NULL. */
  find(node: number, op: Operation): number {
    return node === pack(op.hash) ? node : NULL;
  }

  admits(node: number): boolean {
    return node === NULL;
  }

  pathWord(node: number, hash: number): number {
    return (hash & ~LOW_BITS) | ((node >> TAG_WIDTH) & LOW_BITS);
  }

  forEachEntry(node: number, hash: number, visit: EntryVisitor): void {
    this.unpacked[ENTRY] = this.pathWord(node, hash);
    visit(this.unpacked, ENTRY);
  }

  allocateNode(_node: number, _entry: number, op: Operation): number {
    return op.action === INSERT ? pack(op.hash) : NULL;
  }
}
