/**
 * The paper's sequential table, with list-like hop information: each bucket links its keys in a list
 * of 16-bit offsets, so a neighbourhood has 65,534 slots, and the table can fill to the last one.
 *
 *   | header | bitmap of taken slots | slot 0 | slot 1 | … |      slot: | NEXT, FIRST | entry |
 *
 * A link is an offset from the bucket plus one, and 0 ends a list. The slots form a ring. One thread
 * owns the block, so every access is plain.
 */
import type { Operation } from '@threadhash/collection';
import { type Address, type Lease, NULL, PAYLOAD, type Pointer } from '@threadhash/shared-mem';
import { bucketOf, lowestBit } from '../segment';

/** The size of a neighbourhood. */
export const LONGEST_LINK = 0xfffe;
const LINK_MASK = 0xffff;
/** The shifts of a slot's two links: to its bucket's first key, and from its own key to the next. */
const FIRST = 0;
const NEXT = 16;
/** A slot that falls empty is offered to this many buckets, about a cache line of them. */
const NEAR_BUCKETS = 6;

const bitmapWordsFor = (count: number): number => Math.ceil(count / 32);

export class Slots {
  private readonly first: Address;

  constructor(
    private readonly lease: Lease,
    readonly block: Pointer,
    readonly count: number,
    private readonly stride: number,
  ) {
    this.first = block + PAYLOAD + bitmapWordsFor(count);
  }

  /** @throws OutOfMemoryError */
  static allocate(lease: Lease, count: number, stride: number): Slots {
    const block = lease.tryAllocateZeroed(PAYLOAD + bitmapWordsFor(count) + count * stride);
    if (block === NULL) throw lease.outOfMemory();
    return new Slots(lease, block, count | 0, stride);
  }

  homeOf(hash: number): number {
    return bucketOf(hash, 0, this.count);
  }

  /** The entry with the operation's key, or NULL. A key that its hash stands for needs no `op`. */
  find(hash: number, op?: Operation): Address {
    const { words } = this.lease;
    const home = this.homeOf(hash);
    let link = words[this.first + home * this.stride] & LINK_MASK;
    while (link !== 0) {
      const slot = this.slotAt(home, link);
      if (words[slot + 1] === hash && op?.matches(words, slot + 1) !== false) return slot + 1;
      link = words[slot] >>> NEXT;
    }
    return NULL;
  }

  forEachInBucket(home: number, visit: (entry: Address) => void): void {
    const { words } = this.lease;
    for (let link = words[this.slotAt(home, 1)] & LINK_MASK; link !== 0; ) {
      const slot = this.slotAt(home, link);
      visit(slot + 1);
      link = words[slot] >>> NEXT;
    }
  }

  /** Links a slot for a new key, and returns the entry to fill. NULL if none can be brought near. */
  add(hash: number): Address {
    const home = this.homeOf(hash);
    let link = this.distanceToFree(home) + 1;
    while (link > LONGEST_LINK) link = this.findCloserFreeBucket(home, link);
    return link === 0 ? NULL : this.link(home, link);
  }

  remove(entry: Address): void {
    const { words } = this.lease;
    this.unlink(entry);
    // Without this, keys would drift out of their buckets' cache lines as others come and go.
    const free = this.indexOf(entry);
    for (let link = 1; link <= NEAR_BUCKETS && link <= free + 1; link++) {
      const home = free + 1 - link;
      let next = words[this.slotAt(home, 1)] & LINK_MASK;
      while (next !== 0 && next <= NEAR_BUCKETS) next = words[this.slotAt(home, next)] >>> NEXT;
      if (next === 0) continue;
      this.move(this.slotAt(home, next) + 1, home, link);
      return;
    }
  }

  copyEntry(target: Address, source: Address): void {
    const { words } = this.lease;
    for (let word = 0; word < this.stride - 1; word++) words[target + word] = words[source + word];
  }

  private slotAt(home: number, link: number): Address {
    const index = home + link - 1;
    return this.first + (index < this.count ? index : index - this.count) * this.stride;
  }

  private indexOf(entry: Address): number {
    return ((entry - 1 - this.first) / this.stride) | 0;
  }

  private linkTo(home: number, entry: Address): number {
    const offset = this.indexOf(entry) - home;
    return (offset < 0 ? offset + this.count : offset) + 1;
  }

  /** The caller has made sure that some slot is free. */
  private distanceToFree(home: number): number {
    const { words } = this.lease;
    const { count } = this;
    for (let index = home, wrapped = 0; ; ) {
      const free = ~words[this.block + PAYLOAD + (index >> 5)] >>> index;
      index = free === 0 ? (index | 31) + 1 : index + lowestBit(free);
      if (index >= count) {
        index = 0;
        wrapped = count;
      } else if (free !== 0) return index + wrapped - home;
    }
  }

  /** Moves the furthest key that can go to the free slot there. Returns the link it frees, or 0. */
  private findCloserFreeBucket(home: number, free: number): number {
    const { words } = this.lease;
    const target = this.slotAt(home, free) + 1;
    for (let link = free - LONGEST_LINK + 1; link < free; link++) {
      const entry = this.slotAt(home, link) + 1;
      const itsHome = this.homeOf(words[entry]);
      const itsLink = this.linkTo(itsHome, target);
      if (itsLink > LONGEST_LINK) continue;
      this.move(entry, itsHome, itsLink);
      return link;
    }
    return 0;
  }

  private move(entry: Address, home: number, link: number): void {
    this.unlink(entry);
    this.copyEntry(this.link(home, link), entry);
  }

  /** Keeps the list in order of distance, so that a lookup reads the nearest slots first. */
  private link(home: number, link: number): Address {
    const slot = this.slotAt(home, link);
    const next = this.relink(home, link, link);
    const { words } = this.lease;
    words[slot] = (words[slot] & LINK_MASK) | (next << NEXT);
    this.flip(slot + 1);
    return slot + 1;
  }

  private unlink(entry: Address): void {
    const { words } = this.lease;
    const home = this.homeOf(words[entry]);
    this.relink(home, this.linkTo(home, entry), words[entry - 1] >>> NEXT);
    this.flip(entry);
  }

  /** Replaces the list's first link of at least `from`, or its end, with `to`. Returns the old one. */
  private relink(home: number, from: number, to: number): number {
    const { words } = this.lease;
    let slot = this.slotAt(home, 1);
    for (let shift = FIRST; ; shift = NEXT) {
      const link = (words[slot] >>> shift) & LINK_MASK;
      if (link === 0 || link >= from) {
        words[slot] ^= (link ^ to) << shift;
        return link;
      }
      slot = this.slotAt(home, link);
    }
  }

  private flip(entry: Address): void {
    const index = this.indexOf(entry);
    this.lease.words[this.block + PAYLOAD + (index >> 5)] ^= 1 << index;
  }
}
