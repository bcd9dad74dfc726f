/**
 * The shape of the table: where a key's path leads, and how a cell expands and a spine contracts.
 *
 * A path is the entry's hash, from its top bit down, and then the words of a fixed-width key, which
 * together are one-to-one with the key. A cell lies at `bit`, the number of bits that lead to it. A
 * step never straddles two words, so the last one in a word may be short.
 *
 * The report's spines are permanent. Here one that is down to a single data node is contracted: its
 * cells are FROZEN, and then its own cell gets what they hold. Readers pass through frozen cells, and
 * a writer that meets one finishes the contraction, so nobody waits for it.
 */
import type { EngineContext, Helping, Operation } from '@threadhash/collection';
import {
  type Address,
  COUNTER_WORDS,
  Counter,
  type Lease,
  NULL,
  PAYLOAD,
  type Pointer,
} from '@threadhash/shared-mem';
import { FLAGS, FROZEN, HASH_BITS, isSpine, PROPOSAL, SPINE, STALE, unmark } from './cell';
import type { Nodes } from './data-nodes';

// The table's root words. The first two are plain: set before the handle, whose posting synchronizes.
const ROOT_ARRAY = 0;
const ROOT_POW = 1;
const SPINE_COUNT = 2;
export const SPINES_WORDS = SPINE_COUNT + COUNTER_WORDS;

/** The outcomes of a contraction. */
const CONTRACTED = 0;
export const INTERRUPTED = 1;
export const NO_ROOM = 2;

/** A table of fewer cells fits in the processor's caches, and prefetching only slows it. */
const CACHED_CELLS = 2 ** 18;
/** How far `prefetch` has got on each path. */
let reached = /* @__PURE__ */ new Int32Array(0);

export class Spines {
  /** The first cell of the root array, which is permanent. */
  rootCells: Address = NULL;
  rootPow = 0;
  readonly spineSize: number;
  /** The length of a path in bits. */
  readonly keySize: number;
  readonly count: Counter;
  /** The way that the current try has taken: each cell that held a spine, and then what it held. */
  readonly trail: number[] = [];

  private readonly lease: Lease;
  private readonly root: Address;
  private readonly wordsInHash: number;

  constructor(
    { lease, root, format }: EngineContext,
    private readonly helping: Helping,
    private readonly nodes: Nodes,
    readonly spinePow: number,
  ) {
    this.lease = lease;
    this.root = root;
    this.wordsInHash = format.wordsInHash;
    this.spineSize = 1 << spinePow;
    this.keySize = HASH_BITS * (format.keyBoxed ? 1 : 1 + format.keyWords);
    this.count = new Counter(lease, root + SPINE_COUNT);
    this.loadRoot();
  }

  /** @throws OutOfMemoryError */
  createRoot(rootPow: number): void {
    const { lease, root } = this;
    const array = lease.tryAllocateZeroed(PAYLOAD + (1 << rootPow));
    if (array === NULL) throw lease.outOfMemory();
    lease.words[root + ROOT_ARRAY] = array;
    lease.words[root + ROOT_POW] = rootPow;
    this.loadRoot();
  }

  /** The cells that do not hold a spine. */
  capacity(): number {
    return (1 << this.rootPow) + Math.max(this.count.sum(), 0) * (this.spineSize - 1);
  }

  rootCell(hash: number): Address {
    return this.rootCells + (hash >>> (HASH_BITS - this.rootPow));
  }

  /** The next cell on a path, in the spine at `bit`. `word` is the path's word that has that bit. */
  childCell(spine: number, word: number, bit: number): Address {
    // A shift counts modulo 32, which picks the place within the word.
    return unmark(spine) + PAYLOAD + ((word << bit) >>> (HASH_BITS - this.spinePow));
  }

  nextBit(bit: number): number {
    return Math.min(bit + this.spinePow, (bit | (HASH_BITS - 1)) + 1);
  }

  pathWord(op: Operation, bit: number): number {
    return bit < HASH_BITS ? op.hash : op.key.staged[(bit >> 5) - 1 + this.wordsInHash];
  }

  /** A reader's view of a cell: NULL, a data node or a tagged spine, all protected; or STALE. */
  getNode(cell: Address): number {
    const { lease } = this;
    const held = Atomics.load(lease.words, cell) & ~FLAGS;
    if (held === NULL) return NULL;
    if (!lease.isCurrent()) return STALE;
    return held & PROPOSAL ? this.helping.contentOf(unmark(held)) & ~FLAGS : held;
  }

  /**
   * Goes down the paths of a batch a level at a time, so that their cache misses overlap. The reads
   * are plain and unprotected, and what they give only chooses what else to read.
   */
  prefetch(hashes: Int32Array, count: number, toNodes: boolean, places?: Int32Array): void {
    if (this.capacity() < CACHED_CELLS) return;
    const { words } = this.lease;
    const end = words.length - PAYLOAD - this.spineSize;
    if (reached.length < count) reached = new Int32Array(count);
    for (let index = 0; index < count; index++)
      reached[index] = words[this.rootCell(hashes[index])];
    for (let bit = this.rootPow, tags = SPINE; isSpine(tags) && bit < HASH_BITS; ) {
      tags = 0;
      for (let index = 0; index < count; index++) {
        const held = reached[index];
        if (!isSpine(held) || unmark(held) >= end) continue;
        reached[index] = words[this.childCell(held, hashes[index], bit)];
        tags |= reached[index];
      }
      bit = this.nextBit(bit);
    }
    if (!toNodes) return;
    for (let index = 0; index < count; index++) {
      const node = unmark(reached[index]);
      if (places !== undefined) places[index] = node;
      if (node < end) reached[index] = words[node + PAYLOAD];
    }
  }

  /**
   * Moves what a cell at `bit` on the path of `hash` holds, a protected data node or NULL, into a new
   * spine. Returns the cell's new word, or NULL after a lost race.
   * @throws OutOfMemoryError
   */
  expandTable(cell: Address, held: number, hash: number, bit: number): number {
    const { lease } = this;
    const spine = lease.allocate(PAYLOAD + this.spineSize);
    const { words } = lease;
    // Plain: the swap below publishes the spine, and a data node never changes.
    for (let index = 0; index < this.spineSize; index++) words[spine + PAYLOAD + index] = NULL;
    const node = unmark(held);
    if (node !== NULL)
      words[this.childCell(spine, this.nodes.pathWord(node, hash, bit), bit)] = node;
    if (Atomics.compareExchange(words, cell, held, spine | SPINE) !== held) {
      lease.free(spine);
      return NULL;
    }
    this.count.add(1);
    return spine | SPINE;
  }

  /** Whether a spine seems to hold one data node at most. Plain reads: only a hint, which `contract` checks. */
  isSparse(spine: number): boolean {
    const { words } = this.lease;
    const first = unmark(spine) + PAYLOAD;
    let nodes = 0;
    let tags = 0;
    for (let cell = first; cell < first + this.spineSize; cell++) {
      const held = words[cell] & ~FLAGS;
      nodes += +(held !== NULL);
      tags |= held;
    }
    return nodes <= 1 && !isSpine(tags);
  }

  /** Contracts the spines at the end of a `trail` of this length, for as long as they are sparse. */
  contractTrail(length: number): void {
    const { trail } = this;
    for (let at = length - 2; at >= 0; at -= 2) {
      const held = trail[at + 1];
      if (held & FROZEN || !this.isSparse(held)) return;
      if (this.contract(trail[at], held) !== CONTRACTED) return;
    }
  }

  /**
   * For a writer whose `trail` led to a frozen cell. The outermost contraction goes first.
   * @throws OutOfMemoryError
   */
  finishContraction(length: number): void {
    const { trail } = this;
    let at = length - 2;
    while (trail[at + 1] & FROZEN) at -= 2;
    if (this.contract(trail[at], trail[at + 1]) === NO_ROOM) throw this.lease.outOfMemory();
  }

  /** Freezes the protected spine that an unfrozen cell held, and replaces it. */
  contract(cell: Address, held: number): number {
    const { lease } = this;
    const spine = unmark(held);
    let nodes = 0;
    let replacement: number = NULL;
    for (let child = spine + PAYLOAD; child < spine + PAYLOAD + this.spineSize; child++) {
      let content = Atomics.or(lease.words, child, FROZEN);
      if (content & PROPOSAL) {
        if (!lease.isCurrent()) return INTERRUPTED;
        content = this.helping.settle(child, unmark(content));
      }
      if (unmark(content) === NULL) continue;
      nodes++;
      replacement = content & ~FLAGS;
    }
    // A writer got in before the freeze, so the spine is needed after all.
    const isCopied = nodes > 1 || isSpine(replacement);
    if (isCopied) {
      replacement = this.thawedCopy(spine);
      if (replacement === NULL) return NO_ROOM;
    }
    // If this succeeds the spine was still linked, and so what it held is still alive.
    if (Atomics.compareExchange(lease.words, cell, held, replacement) !== held) {
      if (isCopied) lease.free(unmark(replacement));
      return INTERRUPTED;
    }
    if (!isCopied) this.count.add(-1);
    lease.retire(spine);
    return CONTRACTED;
  }

  private thawedCopy(spine: Pointer): number {
    const copy = this.lease.tryAllocate(PAYLOAD + this.spineSize);
    if (copy === NULL) return NULL;
    const { words } = this.lease;
    // Plain stores: the caller's swap publishes the copy.
    for (let at = PAYLOAD; at < PAYLOAD + this.spineSize; at++) {
      words[copy + at] = Atomics.load(words, spine + at) & ~FLAGS;
    }
    return copy | SPINE;
  }

  private loadRoot(): void {
    const { words } = this.lease;
    this.rootCells = words[this.root + ROOT_ARRAY] + PAYLOAD;
    this.rootPow = words[this.root + ROOT_POW];
  }
}
