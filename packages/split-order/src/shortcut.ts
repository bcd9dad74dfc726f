/**
 * The usual case of an int32 set, written out flat: an open bucket with no marked node in the way.
 * It is the protocol of `Buckets` and `LockFreeList` with no layers between, because V8 inlines only
 * so much. Anything unusual is UNDECIDED.
 */
import { type Shortcut, UNDECIDED } from '@threadhash/collection';
import { type Address, type Counter, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import type { Buckets } from './buckets';
import { cellOf } from './directory';
import type { Growth } from './growth';
import { ENTRY, isOpen, type Link, lastHashBefore, MARKED, NEXT, SENTINEL } from './link';

const ABSENT = 0;
const PRESENT = 1;
const NODE_WORDS = ENTRY + 1;

export class ListShortcut implements Shortcut {
  constructor(
    private readonly lease: Lease,
    private readonly buckets: Buckets,
    private readonly growth: Growth | undefined,
    private readonly size: Counter,
  ) {}

  has(hash: number): number {
    const { lease, buckets } = this;
    if (buckets.generation !== lease.generation) return UNDECIDED;
    const { words } = lease;
    let at = cellOf(words, buckets.head, hash & buckets.mask);
    for (;;) {
      // Only a guess until the atomic load agrees, but the processor can run ahead on it meanwhile.
      const link = words[at];
      if (Atomics.load(words, at) !== link || !isOpen(link)) return UNDECIDED;
      if (!lease.isCurrent()) return UNDECIDED;
      if (link & SENTINEL) return hash >>> 0 <= lastHashBefore(link) ? ABSENT : UNDECIDED;
      const nodeHash = words[link + ENTRY];
      at = link + NEXT;
      if (nodeHash >>> 0 >= hash >>> 0)
        return words[at] & MARKED ? UNDECIDED : +(nodeHash === hash);
    }
  }

  hasMany(hashes: Int32Array, count: number, answers: Int32Array): boolean {
    this.buckets.prefetch(hashes, count);
    for (let index = 0; index < count; index++) answers[index] = this.has(hashes[index]);
    return true;
  }

  put(hash: number, present: boolean): number {
    const { lease, buckets } = this;
    if (buckets.generation !== lease.generation) return UNDECIDED;
    const { words } = lease;
    let at = cellOf(words, buckets.head, hash & buckets.mask);
    let link: Link;
    for (; ; at = link + NEXT) {
      link = words[at];
      if (Atomics.load(words, at) !== link || !isOpen(link)) return UNDECIDED;
      if (!lease.isCurrent()) return UNDECIDED;
      if (link & SENTINEL) {
        if (hash >>> 0 > lastHashBefore(link)) return UNDECIDED;
        break;
      }
      const nodeHash = words[link + ENTRY];
      if (nodeHash === hash) {
        const next = words[link + NEXT];
        if (next & MARKED) return UNDECIDED;
        return present ? PRESENT : this.remove(at, link, next, hash);
      }
      if (nodeHash >>> 0 > hash >>> 0) break;
    }
    return present ? this.insert(at, link, hash) : ABSENT;
  }

  private insert(at: Address, link: Link, hash: number): number {
    const { lease } = this;
    const node = lease.tryAllocate(NODE_WORDS);
    if (node === NULL) return UNDECIDED;
    const { words } = lease;
    words[node + NEXT] = link;
    words[node + ENTRY] = hash;
    if (Atomics.compareExchange(words, at, link, node) !== link) {
      lease.free(node);
      return UNDECIDED;
    }
    this.size.add(1);
    this.growth?.afterInsert();
    return ABSENT;
  }

  private remove(at: Address, node: Pointer, next: Link, hash: number): number {
    const { lease } = this;
    const { words } = lease;
    if (Atomics.compareExchange(words, node + NEXT, next, next | MARKED) !== next) return UNDECIDED;
    this.size.add(-1);
    if (Atomics.compareExchange(words, at, node, next) === node) lease.retire(node);
    else this.buckets.seekFromRoot(hash, undefined);
    return PRESENT;
  }
}
