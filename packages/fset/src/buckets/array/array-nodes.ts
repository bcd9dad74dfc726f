/**
 * An array node is one block, replaced whole by each update. Its length gives its count.
 *
 *   | header | entry 0 | entry 1 | … |
 */
import { type EntryVisitor, INSERT, type Operation, REPLACE } from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  EMPTY_BLOCK,
  type Lease,
  NULL,
  PAYLOAD,
  type Pointer,
} from '@threadhash/shared-mem';
import type { BucketContext } from '../../freezable/fset';
import type { NodeFormat } from '../../freezable/node-format';
import { copyWords } from '../words';

export class ArrayNodes implements NodeFormat {
  protected readonly lease: Lease;
  protected readonly width: number;

  constructor({ lease, format }: BucketContext) {
    this.lease = lease;
    this.width = format.width;
  }

  find(node: Pointer, op: Operation): Address {
    const { lease, width } = this;
    const { words } = lease;
    const { hash } = op;
    const end = node + lease.lengthOf(node);
    for (let entry = node + PAYLOAD; entry < end; entry += width) {
      if (words[entry] === hash && op.matches(words, entry)) return entry;
    }
    return NULL;
  }

  update(node: Pointer, entry: Address, op: Operation): Pointer {
    const { lease, width } = this;
    const { action } = op;
    const before = lease.lengthOf(node);
    const after = action === INSERT ? before + width : action === REPLACE ? before : before - width;
    if (after === PAYLOAD) return EMPTY_BLOCK;
    const updated = lease.allocate(after);
    const { words } = lease;
    copyWords(words, updated + PAYLOAD, node + PAYLOAD, Math.min(before, after) - PAYLOAD);
    const offset = entry - node;
    if (action === INSERT) op.writeEntry(words, updated + before);
    else if (action === REPLACE) op.writeValue(words, updated + offset);
    // The last entry fills the gap.
    else if (offset < after) copyWords(words, updated + offset, node + after, width);
    return updated;
  }

  discard(updated: Pointer): void {
    if (updated !== EMPTY_BLOCK) this.lease.free(updated);
  }

  retire(node: Pointer): void {
    if (node !== EMPTY_BLOCK) this.lease.retire(node);
  }

  select(first: Pointer, second: Pointer, mask: number, bits: number): Pointer {
    const selected = this.wordsWhere(first, mask, bits) + this.wordsWhere(second, mask, bits);
    if (selected === 0) return EMPTY_BLOCK;
    const node = this.lease.allocate(PAYLOAD + selected);
    this.copyWhere(this.copyWhere(node + PAYLOAD, first, mask, bits), second, mask, bits);
    return node;
  }

  forEachEntry(node: Pointer, visit: EntryVisitor): void {
    const { words } = this.lease;
    const end = node + this.lease.lengthOf(node);
    for (let entry = node + PAYLOAD; entry < end; entry += this.width) visit(words, entry);
  }

  forEachBlock(node: Pointer, visit: BlockVisitor): void {
    if (node !== EMPTY_BLOCK) visit(node);
  }

  private wordsWhere(node: Pointer, mask: number, bits: number): number {
    const { words } = this.lease;
    const end = node + this.lease.lengthOf(node);
    let count = 0;
    for (let entry = node + PAYLOAD; entry < end; entry += this.width) {
      count += Number((words[entry] & mask) === bits);
    }
    return count * this.width;
  }

  private copyWhere(start: Address, node: Pointer, mask: number, bits: number): Address {
    const { width } = this;
    const { words } = this.lease;
    const end = node + this.lease.lengthOf(node);
    let target = start;
    for (let entry = node + PAYLOAD; entry < end; entry += width) {
      if ((words[entry] & mask) !== bits) continue;
      copyWords(words, target, entry, width);
      target += width;
    }
    return target;
  }
}
