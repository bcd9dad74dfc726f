/**
 * Finds the place in the list for a hash, and initializes buckets on the way.
 *
 * A thread keeps the head directory and its size for as long as its era lasts. Either may be out of
 * date, but a cell that is initialized and open is always a sound place to start from.
 */
import type { Operation } from '@threadhash/collection';
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { BITS, cellOf, HEAD, SUCCESSOR } from './directory';
import {
  CLOSED,
  END,
  getParent,
  isOpen,
  type Link,
  lastHashBefore,
  makeSentinelKey,
  maskOf,
  NEXT,
  nodeOrNull,
  PENDING,
  type Position,
  positionOf,
  UNINITIALIZED,
} from './link';
import { BEYOND, type LockFreeList, RETRY } from './list';

/** The hashes up to the sentinel in `list.link` have been handed over to the successor. */
const MOVED = -3;

/** Few walks go further, at one entry for each bucket. */
const PREFETCHED_NODES = 2;
const guesses = new Int32Array(32);

export class Buckets {
  head: Pointer = NULL;
  bits = 0;
  /** After `seekFromRoot`: hashes from this sentinel on may lie in an older directory's list. */
  frontier: Link = END;
  /** After `seekFromRoot`: whether it ended in a successor of the head. */
  hasMoved = false;
  mask = 0;
  /** That of the lease when the head was loaded. */
  generation = -1;

  constructor(
    private readonly lease: Lease,
    private readonly root: Address,
    private readonly list: LockFreeList,
  ) {}

  /** Walks the list, as often as it takes, and returns the node with the key of `op`, or NULL. */
  seek(hash: number, op: Operation | undefined): Pointer {
    const { lease } = this;
    // The era too, or a thread that polls an empty bucket would never leave its own.
    if (this.generation === lease.generation && lease.isCurrent()) {
      const { words } = lease;
      const cell = cellOf(words, this.head, hash & this.mask);
      const link = Atomics.load(words, cell);
      if (isOpen(link)) {
        const node = this.list.walk(cell, link, hash, op);
        if (node >= NULL) return node;
      }
    }
    return this.seekFromRoot(hash, op);
  }

  seekFromRoot(hash: number, op: Operation | undefined): Pointer {
    for (;;) {
      let directory = this.latestHead();
      this.frontier = END;
      this.hasMoved = false;
      let node = this.seekIn(directory, this.mask, hash, op);
      while (node === MOVED) {
        this.hasMoved = true;
        this.frontier = Math.min(this.frontier, this.list.link);
        directory = Atomics.load(this.lease.words, directory + SUCCESSOR);
        const bits = this.bitsOf(directory);
        node = bits === RETRY ? RETRY : this.seekIn(directory, maskOf(bits), hash, op);
      }
      if (node !== RETRY) return node;
    }
  }

  /** Enters the lease, and loads the head and its size. Voids the caller's pointers. */
  latestHead(): Pointer {
    const { lease } = this;
    for (lease.enter(); ; lease.refresh()) {
      const head = Atomics.load(lease.words, this.root + HEAD);
      const bits = this.bitsOf(head);
      if (bits === RETRY) continue;
      this.head = head;
      this.bits = bits;
      this.mask = maskOf(bits);
      this.generation = lease.generation;
      return head;
    }
  }

  /** The size of a directory whose pointer was just loaded, or RETRY. */
  bitsOf(directory: Pointer): number {
    const { lease } = this;
    if (!lease.isCurrent()) return RETRY;
    const bits = Atomics.load(lease.words, directory + BITS);
    return lease.isCurrent() ? bits : RETRY;
  }

  /** The cell of a sentinel that the list has led to, which therefore is no longer PENDING. */
  adopt(directory: Pointer, position: Position): Address {
    const { words } = this.lease;
    const cell = cellOf(words, directory, position);
    if (Atomics.load(words, cell) & PENDING) Atomics.and(words, cell, ~PENDING);
    return cell;
  }

  /**
   * Touches all the cells, then their first nodes, then the second ones, so that the misses of each
   * round overlap. The reads are plain and unprotected, and what they give decides nothing.
   */
  prefetch(hashes: Int32Array, count: number, places?: Int32Array): void {
    if (this.generation !== this.lease.generation) this.latestHead();
    const { head, mask } = this;
    const { words } = this.lease;
    for (let start = 0; start < count; start += guesses.length) {
      const end = Math.min(guesses.length, count - start);
      for (let i = 0; i < end; i++) guesses[i] = cellOf(words, head, hashes[start + i] & mask);
      for (let i = 0; i < end; i++) guesses[i] = words[guesses[i]];
      for (let round = 0; round < PREFETCHED_NODES; round++) {
        for (let i = 0; i < end; i++) {
          const at = nodeOrNull(guesses[i]) + NEXT;
          const isInside = (at + 1) >>> 0 < words.length;
          const isFound = isInside && words[at + 1] === hashes[start + i];
          if (isFound && places !== undefined) places[start + i] = at;
          guesses[i] = isInside && !isFound ? words[at] : NULL;
        }
      }
    }
  }

  private seekIn(
    directory: Pointer,
    mask: number,
    hash: number,
    op: Operation | undefined,
  ): Pointer {
    this.initializeBucket(directory, mask, hash & mask);
    return this.walkFrom(directory, this.nearestCell(directory, mask, hash), hash, op);
  }

  /** Walks on through any sentinels that lie before the hash. */
  private walkFrom(
    directory: Pointer,
    first: Address,
    hash: number,
    op: Operation | undefined,
  ): Pointer {
    const { lease, list } = this;
    for (let cell = first; ; ) {
      let link = Atomics.load(lease.words, cell);
      if (link & CLOSED) {
        link = list.drain(cell);
        if (link === RETRY) return RETRY;
        if (hash >>> 0 <= lastHashBefore(link)) {
          list.link = link;
          return MOVED;
        }
      } else {
        const node = list.walk(cell, link, hash, op);
        if (node !== BEYOND) return node;
        link = list.link;
      }
      if (!lease.isCurrent()) return RETRY;
      cell = this.adopt(directory, positionOf(link));
    }
  }

  /** The cell of the last sentinel at or before the hash that is known to be linked. */
  private nearestCell(directory: Pointer, mask: number, hash: number): Address {
    const { words } = this.lease;
    for (let position = hash & mask; ; position = (position - 1) & mask) {
      const cell = cellOf(words, directory, position);
      const link = Atomics.load(words, cell);
      if (link !== UNINITIALIZED && (link & PENDING) === 0) return cell;
      // Parents come first, so nothing that was split from an uninitialized bucket is initialized.
      while (!this.isClaimed(directory, getParent(position))) position = getParent(position);
    }
  }

  private isClaimed(directory: Pointer, position: Position): boolean {
    const { words } = this.lease;
    return Atomics.load(words, cellOf(words, directory, position)) !== UNINITIALIZED;
  }

  /**
   * Makes one attempt to link a bucket's sentinel, after its parent's. Takes no memory. The thread
   * that claims the cell does the linking. The others do not wait for it: they start from an earlier
   * sentinel, and adopt this one when the list leads them to it.
   */
  private initializeBucket(directory: Pointer, mask: number, position: Position): boolean {
    if (this.isClaimed(directory, position)) return true;
    if (!this.initializeBucket(directory, mask, getParent(position))) return false;
    const start = this.nearestCell(directory, mask, position - 1);
    if (this.walkFrom(directory, start, position, undefined) !== NULL) return false;
    const { words } = this.lease;
    const { at, link } = this.list;
    const cell = cellOf(words, directory, position);
    if (Atomics.compareExchange(words, cell, UNINITIALIZED, link | PENDING) !== UNINITIALIZED) {
      return true;
    }
    const isLinked = Atomics.compareExchange(words, at, link, makeSentinelKey(position)) === link;
    if (isLinked) Atomics.and(words, cell, ~PENDING);
    else Atomics.store(words, cell, UNINITIALIZED);
    return isLinked;
  }
}
