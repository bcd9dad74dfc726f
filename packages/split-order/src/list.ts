/**
 * The lock-free list of Harris and Michael, from one sentinel to the next.
 *
 * A node's entry never changes. To remove it, a thread marks its NEXT. To replace it, the same swap
 * also points NEXT at the new node, so a change of value and a deletion exclude each other. Either
 * linearizes when the marked node is unlinked, which whoever sees the mark does before going on.
 *
 * An entry is read plainly: it is written before the swap that links its node, and every later link
 * to the node is stored atomically by a thread that has loaded an earlier one.
 *
 * A walk never outlives its era: it answers RETRY, and the caller starts again from the root.
 */
import {
  DELETE,
  type EngineContext,
  type EntrySink,
  Operation,
  REPLACE,
} from '@threadhash/collection';
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { CLOSED, ENTRY, type Link, lastHashBefore, MARKED, NEXT, SENTINEL } from './link';

export const RETRY = -1;
/** The hash lies past the sentinel that `link` names. */
export const BEYOND = -2;

export class LockFreeList {
  /** Where the last walk stopped: a cell or a NEXT, which held `link`. */
  at: Address = NULL;
  link: Link = NULL;
  /** The NEXT of the node that it found. */
  private next: Link = NULL;

  private readonly lease: Lease;
  private readonly nodeWords: number;
  private readonly hasBlobs: boolean;
  /** Removes entries for `drain`, which may run in the middle of the thread's own operation. */
  private removal: Operation | undefined;

  constructor(private readonly context: EngineContext) {
    const { lease, format } = context;
    this.lease = lease;
    this.nodeWords = ENTRY + format.width;
    this.hasBlobs = format.keyBoxed || format.valueBoxed;
  }

  /**
   * Returns the node with the key of `op`, and stops at the link to it. Failing that returns NULL,
   * and stops before all nodes of this hash: a key that goes in there never passes a scan that has
   * seen it once.
   */
  walk(cell: Address, first: Link, hash: number, op: Operation | undefined): Pointer {
    const { lease } = this;
    const { words } = lease;
    let at = cell;
    let link = first;
    this.stopAt(at, link);
    while ((link & SENTINEL) === 0) {
      if (!lease.isCurrent()) return RETRY;
      const nodeHash = words[link + ENTRY];
      if (nodeHash >>> 0 > hash >>> 0) return NULL;
      const isCandidate = nodeHash === hash && op !== undefined;
      if (isCandidate && !this.hasBlobs) {
        // The node was linked when its pointer was loaded, so its entry counts whatever NEXT holds.
        // This plain read is a guess, which a writer's swap tests. Blobs need more: they are retired
        // as soon as the node is marked.
        const guess = words[link + NEXT];
        if ((guess & MARKED) === 0 && op.matches(words, link + ENTRY)) {
          return this.found(at, link, guess);
        }
      }
      const next = Atomics.load(words, link + NEXT);
      if (next & MARKED) {
        if (!this.unlink(at, link, next ^ MARKED)) return RETRY;
        link = next ^ MARKED;
        if (at === this.at) this.link = link;
      } else {
        if (isCandidate && op.matches(words, link + ENTRY)) return this.found(at, link, next);
        at = link + NEXT;
        link = next;
        if (nodeHash !== hash) this.stopAt(at, link);
      }
    }
    if (hash >>> 0 <= lastHashBefore(link)) return NULL;
    this.link = link;
    return BEYOND;
  }

  /**
   * Adds the entry of `op` where the walk stopped. False after a lost race.
   * @throws OutOfMemoryError
   */
  insert(op: Operation): boolean {
    const { lease, link } = this;
    const node = lease.allocate(this.nodeWords);
    const { words } = lease;
    words[node + NEXT] = link;
    op.writeEntry(words, node + ENTRY);
    // Linearizes here. The link is unmarked, so the word is still part of the list.
    if (Atomics.compareExchange(words, this.at, link, node) === link) return true;
    lease.free(node);
    return false;
  }

  /**
   * Marks the node that the walk found, for REMOVE or REPLACE. False after a lost race.
   * @throws OutOfMemoryError
   */
  mark(op: Operation): boolean {
    const { lease, link, next } = this;
    const replaces = op.action === REPLACE;
    const successor = replaces ? this.copyWithValue(link, op) : next;
    if (Atomics.compareExchange(lease.words, link + NEXT, next, successor | MARKED) === next) {
      this.next = successor;
      return true;
    }
    // `next` is not protected, so the copy may lie at its very address.
    if (replaces) lease.free(successor);
    return false;
  }

  /** Follows `mark`. False if the list has changed, and only a new walk can make sure. */
  unlinkMarked(): boolean {
    return this.unlink(this.at, this.link, this.next);
  }

  /**
   * Removes the nodes behind a CLOSED cell, from the front, so that nothing more can go in among
   * them. Returns the link to the next sentinel, or RETRY.
   */
  drain(cell: Address): Link {
    const { lease } = this;
    const { words } = lease;
    for (;;) {
      const node = Atomics.load(words, cell) & ~CLOSED;
      if (node & SENTINEL) return node;
      if (!lease.isCurrent()) return RETRY;
      const next = Atomics.or(words, node + NEXT, MARKED);
      if ((next & MARKED) === 0) this.countRemoval(node);
      const link = node | CLOSED;
      if (Atomics.compareExchange(words, cell, link, (next & ~MARKED) | CLOSED) === link) {
        lease.retire(node);
      }
    }
  }

  /**
   * Gives `sink` the entries from a link just loaded. Returns the link to the next sentinel, or RETRY.
   * A marked node is safe to pass: it was linked at some time in this era, and so was its successor.
   */
  forEachEntry(first: Link, sink: EntrySink): Link {
    const { lease } = this;
    let link = first;
    while ((link & SENTINEL) === 0) {
      if (!lease.isCurrent()) return RETRY;
      const next = Atomics.load(lease.words, link + NEXT);
      if ((next & MARKED) === 0) sink.add(lease.words, link + ENTRY);
      link = next & ~MARKED;
    }
    return link;
  }

  private stopAt(at: Address, link: Link): void {
    this.at = at;
    this.link = link;
  }

  private found(at: Address, node: Pointer, next: Link): Pointer {
    this.stopAt(at, node);
    this.next = next;
    return node;
  }

  private unlink(at: Address, node: Pointer, successor: Link): boolean {
    if (Atomics.compareExchange(this.lease.words, at, node, successor) !== node) return false;
    this.lease.retire(node);
    return true;
  }

  private copyWithValue(node: Pointer, op: Operation): Pointer {
    const copy = this.lease.allocate(this.nodeWords);
    const { words } = this.lease;
    words[copy + NEXT] = this.next;
    for (let word = ENTRY; word <= ENTRY + op.format.keyWords; word++) {
      words[copy + word] = words[node + word];
    }
    op.writeValue(words, copy + ENTRY);
    return copy;
  }

  private countRemoval(node: Pointer): void {
    const { lease, schema, size } = this.context;
    this.removal ??= new Operation(lease, schema, size);
    this.removal.request = DELETE;
    this.removal.decide(lease.words, node + ENTRY);
    this.removal.commit();
  }
}
