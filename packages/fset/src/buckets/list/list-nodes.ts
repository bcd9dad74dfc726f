/**
 * An unordered list with one entry in each link, ending at EMPTY_BLOCK.
 *
 *   | header | NEXT | entry |
 *
 * A new entry or value is pushed at the head. The link that it makes dead is unlinked in the same
 * compare-and-swap, by copying the links in front of it. So no link ever changes: a lookup needs
 * one atomic load however long the list, and never stands on a link whose successor is freed.
 */
import { type EntryVisitor, INSERT, type Operation, REPLACE } from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  EMPTY_BLOCK,
  type Lease,
  NULL,
  type Pointer,
} from '@threadhash/shared-mem';
import type { BucketContext } from '../../freezable/fset';
import type { NodeFormat } from '../../freezable/node-format';
import { copyWords } from '../words';

const NEXT = 2;
const ENTRY = 3;

export class ListNodes implements NodeFormat {
  private readonly lease: Lease;
  private readonly width: number;

  constructor({ lease, format }: BucketContext) {
    this.lease = lease;
    this.width = format.width;
  }

  find(node: Pointer, op: Operation): Address {
    const { words } = this.lease;
    const { hash } = op;
    for (let link = node; link !== EMPTY_BLOCK; link = words[link + NEXT]) {
      if (words[link + ENTRY] === hash && op.matches(words, link + ENTRY)) return link + ENTRY;
    }
    return NULL;
  }

  update(node: Pointer, entry: Address, op: Operation): Pointer {
    const { lease } = this;
    if (op.action === INSERT) {
      const head = this.push(node, node);
      op.writeEntry(lease.words, head + ENTRY);
      return head;
    }
    const shared = this.sharedPart(node, entry);
    let head = shared;
    for (let link = node; link + ENTRY !== entry; link = lease.words[link + NEXT]) {
      head = this.pushCopy(head, shared, link + ENTRY);
    }
    if (op.action === REPLACE) {
      head = this.pushCopy(head, shared, entry);
      op.writeValue(lease.words, head + ENTRY);
    }
    return head;
  }

  discard(updated: Pointer, node: Pointer, entry: Address): void {
    this.freeUpTo(updated, this.sharedPart(node, entry));
  }

  retire(node: Pointer, entry: Address): void {
    const shared = this.sharedPart(node, entry);
    // Retired links stay readable: this thread's era protects them.
    for (let link = node; link !== shared; link = this.lease.words[link + NEXT]) {
      this.lease.retire(link);
    }
  }

  select(first: Pointer, second: Pointer, mask: number, bits: number): Pointer {
    return this.pushWhere(this.pushWhere(EMPTY_BLOCK, first, mask, bits), second, mask, bits);
  }

  forEachEntry(node: Pointer, visit: EntryVisitor): void {
    const { words } = this.lease;
    for (let link = node; link !== EMPTY_BLOCK; link = words[link + NEXT])
      visit(words, link + ENTRY);
  }

  forEachBlock(node: Pointer, visit: BlockVisitor): void {
    this.forEachLink(node, EMPTY_BLOCK, visit);
  }

  /** The links that a list and its update at `entry` have in common. */
  private sharedPart(node: Pointer, entry: Address): Pointer {
    return entry === NULL ? node : this.lease.words[entry - ENTRY + NEXT];
  }

  /** A new link in front of `head`. Without memory for one, frees those from `head` to `shared`. */
  private push(head: Pointer, shared: Pointer): Pointer {
    const link = this.lease.tryAllocate(ENTRY + this.width);
    if (link === NULL) {
      this.freeUpTo(head, shared);
      throw this.lease.outOfMemory();
    }
    this.lease.words[link + NEXT] = head;
    return link;
  }

  private pushCopy(head: Pointer, shared: Pointer, entry: Address): Pointer {
    const link = this.push(head, shared);
    copyWords(this.lease.words, link + ENTRY, entry, this.width);
    return link;
  }

  private pushWhere(start: Pointer, node: Pointer, mask: number, bits: number): Pointer {
    const { words } = this.lease;
    let head = start;
    for (let link = node; link !== EMPTY_BLOCK; link = words[link + NEXT]) {
      if ((words[link + ENTRY] & mask) === bits)
        head = this.pushCopy(head, EMPTY_BLOCK, link + ENTRY);
    }
    return head;
  }

  private freeUpTo(head: Pointer, shared: Pointer): void {
    this.forEachLink(head, shared, (link) => this.lease.free(link));
  }

  private forEachLink(head: Pointer, end: Pointer, visit: BlockVisitor): void {
    for (let link = head; link !== end; ) {
      const next = this.lease.words[link + NEXT];
      visit(link);
      link = next;
    }
  }
}
