// The textbook tables that the hopscotch paper measures its sequential form against. They take
// only integers from 0 up, store them plus one so that 0 means empty, and never resize.
import { GOLDEN, nextRandom, scatter } from '../../random';
import type { ScriptSubject, Table } from '../subject';

/** Deletes by shifting later keys back, so that no tombstones build up. */
class LinearProbing implements Table {
  size = 0;
  private readonly slots: Int32Array;
  private readonly mask: number;

  constructor(slots: number) {
    this.slots = new Int32Array(slots);
    this.mask = slots - 1;
  }

  has(key: number): boolean {
    return this.slots[this.probe(key + 1)] !== 0;
  }

  tryAdd(key: number): boolean {
    const at = this.probe(key + 1);
    if (this.slots[at] !== 0) return false;
    this.slots[at] = key + 1;
    this.size++;
    return true;
  }

  delete(key: number): boolean {
    const { slots, mask } = this;
    let gap = this.probe(key + 1);
    if (slots[gap] === 0) return false;
    for (let at = (gap + 1) & mask; slots[at] !== 0; at = (at + 1) & mask) {
      if (((at - scatter(slots[at])) & mask) < ((at - gap) & mask)) continue;
      slots[gap] = slots[at];
      gap = at;
    }
    slots[gap] = 0;
    this.size--;
    return true;
  }

  private probe(stored: number): number {
    const { slots, mask } = this;
    let at = scatter(stored) & mask;
    while (slots[at] !== 0 && slots[at] !== stored) at = (at + 1) & mask;
    return at;
  }
}

/** One array holds the list heads and then nodes of | next | key |, all allocated beforehand. */
class Chaining implements Table {
  size = 0;
  private readonly words: Int32Array;
  private readonly mask: number;
  private free: number;

  constructor(slots: number) {
    this.words = new Int32Array(3 * slots);
    this.mask = slots - 1;
    this.free = slots;
    for (let node = slots; node < 3 * slots - 2; node += 2) this.words[node] = node + 2;
  }

  has(key: number): boolean {
    return this.words[this.linkTo(key)] !== 0;
  }

  tryAdd(key: number): boolean {
    const { words, free: node } = this;
    const link = this.linkTo(key);
    if (words[link] !== 0) return false;
    this.free = words[node];
    words[node] = 0;
    words[node + 1] = key;
    words[link] = node;
    this.size++;
    return true;
  }

  delete(key: number): boolean {
    const { words } = this;
    const link = this.linkTo(key);
    const node = words[link];
    if (node === 0) return false;
    words[link] = words[node];
    words[node] = this.free;
    this.free = node;
    this.size--;
    return true;
  }

  private linkTo(key: number): number {
    const { words } = this;
    let link = scatter(key) & this.mask;
    while (words[link] !== 0 && words[words[link] + 1] !== key) link = words[link];
    return link;
  }
}

const WAYS = 4;
const MAX_KICKS = 10_000;

/** Pagh and Rodler's table with buckets of four, without which it fails when half full. */
class Cuckoo implements Table {
  size = 0;
  private readonly slots: Int32Array;
  private readonly mask: number;
  private random = GOLDEN;

  constructor(slots: number) {
    this.slots = new Int32Array(slots);
    this.mask = slots - WAYS;
  }

  has(key: number): boolean {
    return this.find(key + 1, key + 1) >= 0;
  }

  tryAdd(key: number): boolean {
    if (this.has(key)) return false;
    let homeless = key + 1;
    for (let kicks = 0; kicks < MAX_KICKS; kicks++) {
      let at = this.find(homeless, 0);
      if (at < 0) {
        this.random = nextRandom(this.random);
        const bucket = scatter(this.random < 0 ? homeless : ~homeless) & this.mask;
        at = bucket + (this.random & (WAYS - 1));
      }
      const evicted = this.slots[at];
      this.slots[at] = homeless;
      homeless = evicted;
      if (homeless !== 0) continue;
      this.size++;
      return true;
    }
    throw new Error('the cuckoo table is full');
  }

  delete(key: number): boolean {
    const at = this.find(key + 1, key + 1);
    if (at < 0) return false;
    this.slots[at] = 0;
    this.size--;
    return true;
  }

  /** The slot that holds `wanted` in either of the buckets of `stored`, or -1. */
  private find(stored: number, wanted: number): number {
    const { slots, mask } = this;
    const first = scatter(stored) & mask;
    for (let at = first; at < first + WAYS; at++) if (slots[at] === wanted) return at;
    const second = scatter(~stored) & mask;
    for (let at = second; at < second + WAYS; at++) if (slots[at] === wanted) return at;
    return -1;
  }
}

export const sequentialPeers: ScriptSubject[] = Object.entries({
  'linear probing': LinearProbing,
  chaining: Chaining,
  'cuckoo hashing': Cuckoo,
}).map(([name, Class]) => ({
  name,
  groups: ['sequential'],
  create: ({ range, capacity = range }) => new Class(2 ** Math.ceil(Math.log2(capacity))),
}));
