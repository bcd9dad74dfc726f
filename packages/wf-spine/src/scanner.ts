/**
 * Reads the table in order of hash. A cursor is the lowest hash, unsigned, that is still to come.
 *
 * A step first lists data nodes, depth first, and only then reads them, so that their cache misses
 * overlap. A spine that is contracted meanwhile still holds what it held when it was frozen.
 */
import {
  type EngineContext,
  EntryBuffer,
  type EntryFormat,
  type EntrySink,
  type EntryVisitor,
  SCAN_END,
} from '@threadhash/collection';
import { type Address, type Lease, NULL, PAYLOAD } from '@threadhash/shared-mem';
import { FLAGS, HASH_BITS, isSpine, PROPOSAL, SPINE, STALE, unmark } from './cell';
import type { Nodes } from './data-nodes';
import type { Spines } from './spines';

/** Bounds a step through a root that is mostly empty. */
const ROOT_CELLS_FOR_ENTRY = 64;
const PREFETCHED_CELLS = 16;

// How the listing of some cells ended, if not in STALE.
const EXHAUSTED = 0;
const ENOUGH = 1;

export class Scanner {
  /** Keeps V8 from dropping reads that only start a cache miss. */
  protected touched = 0;
  private readonly lease: Lease;
  private readonly format: EntryFormat;
  private readonly scanned: EntryBuffer;
  private readonly copy: EntryVisitor;
  /** The nodes that are listed, and for each a hash that leads to it. */
  private readonly listed: number[] = [];
  private readonly hashes: number[] = [];
  private count = 0;
  private wanted = 0;
  private start = 0;
  /** The first hash that the list does not cover. It wraps to 0 after the last. */
  private end = 0;

  constructor(
    { lease, format }: EngineContext,
    private readonly spines: Spines,
    private readonly nodes: Nodes,
    /** Whether the nodes are packed into their cells. */
    private readonly packs: boolean,
  ) {
    const scanned = new EntryBuffer(format.width);
    this.lease = lease;
    this.format = format;
    this.scanned = scanned;
    this.copy = (source, entry) => scanned.add(source, entry);
  }

  scan(cursor: number, sink: EntrySink): number {
    const { lease, scanned, nodes, listed, hashes } = this;
    lease.enter();
    // After a failure, a short step is the likeliest to end before the era moves again.
    for (let wanted = sink.wanted ?? 1; !this.tryList(cursor | 0, wanted); wanted = 1) {
      lease.refresh();
    }
    if (!this.packs) this.prefetchNodes();
    scanned.clear();
    for (let index = 0; index < this.count; index++) {
      const node = listed[index];
      // A contraction can move a node that an earlier step gave into the cursor's cell.
      if (nodes.pathWord(node, hashes[index], 0) >>> 0 < cursor) continue;
      nodes.forEachEntry(node, hashes[index], this.copy);
    }
    scanned.prefetchBlobs(this.format, lease.words);
    scanned.passTo(sink);
    return this.end === 0 ? SCAN_END : this.end >>> 0;
  }

  /** False if the era moved. */
  private tryList(from: number, wanted: number): boolean {
    const { spines } = this;
    this.count = 0;
    this.wanted = wanted;
    this.start = from;
    const first = spines.rootCell(from);
    const end = Math.min(
      first + wanted * ROOT_CELLS_FOR_ENTRY,
      spines.rootCells + (1 << spines.rootPow),
    );
    const outcome = this.listCells(first, end, 1, spines.rootPow, from);
    // One check covers all the data nodes, since the era never goes back.
    return outcome !== STALE && this.lease.isCurrent();
  }

  /** Lists what lies under the cells from `first` on, which are at `bit`. `from` leads to the first. */
  private listCells(
    first: Address,
    end: Address,
    stride: number,
    bit: number,
    from: number,
  ): number {
    const { spines } = this;
    const lowBits = (-1 >>> (bit - 1)) >>> 1;
    const { words } = this.lease;
    let prefetched = first;
    let hash = from;
    let cell = first;
    for (; cell < end && this.count < this.wanted; cell += stride) {
      let node = Atomics.load(words, cell) & ~FLAGS;
      // A spine or a proposal is read at once, so it cannot wait for the check that ends the listing.
      if (node & (SPINE | PROPOSAL)) {
        if (!this.lease.isCurrent()) return STALE;
        if (node & PROPOSAL) node = spines.getNode(cell);
        if (node === STALE) return STALE;
      }
      if (isSpine(node) && bit < HASH_BITS) {
        if (cell >= prefetched) prefetched = this.prefetchSpines(cell, end);
        const outcome = this.listSpine(node, bit, hash);
        if (outcome !== EXHAUSTED) return outcome;
      } else if (node !== NULL) {
        // A gap before the first key is a step of its own, so that later iterations can start past it.
        if (this.wanted === 1 && hash !== this.start) break;
        if (!this.listAll(node, hash)) return STALE;
      }
      hash = ((hash | lowBits) + 1) | 0;
    }
    this.end = hash;
    return cell < end ? ENOUGH : EXHAUSTED;
  }

  /**
   * Touches both ends of the spines in the next few cells, and returns where it stopped. The reads are
   * plain and unprotected, and what they give decides nothing.
   */
  private prefetchSpines(first: Address, end: Address): Address {
    const { words } = this.lease;
    const last = PAYLOAD + this.spines.spineSize - 1;
    const stop = Math.min(first + PREFETCHED_CELLS, end);
    let touched = 0;
    for (let cell = first; cell < stop; cell++) {
      const held = words[cell];
      // NULL for anything else, with no branch to mispredict.
      const spine = unmark(held) & -(held & SPINE);
      if (spine + last < words.length) touched ^= words[spine + PAYLOAD] ^ words[spine + last];
    }
    this.touched = touched & 1;
    return stop;
  }

  private prefetchNodes(): void {
    const { listed, count } = this;
    const { words } = this.lease;
    const last = PAYLOAD + this.format.width - 1;
    let touched = 0;
    for (let index = 0; index < count; index++) {
      touched ^= words[listed[index]] ^ words[listed[index] + last];
    }
    this.touched = touched & 1;
  }

  private listSpine(spine: number, bit: number, from: number): number {
    const { spines } = this;
    const next = spines.nextBit(bit);
    const end = unmark(spine) + PAYLOAD + spines.spineSize;
    // The last step in the hash may be short, and then uses only some of the cells.
    const stride = 1 << (bit + spines.spinePow - next);
    return this.listCells(spines.childCell(spine, from, bit), end, stride, next, from);
  }

  /** Keys of one hash come together, however many spines they take. False if the era moved. */
  private listAll(node: number, hash: number): boolean {
    if (isSpine(node)) return this.listBelow(node, hash);
    this.listed[this.count] = node;
    this.hashes[this.count++] = hash;
    return true;
  }

  private listBelow(spine: number, hash: number): boolean {
    const { spines } = this;
    for (let index = 0; index < spines.spineSize; index++) {
      const child = spines.getNode(unmark(spine) + PAYLOAD + index);
      if (child === STALE || (child !== NULL && !this.listAll(child, hash))) return false;
    }
    return true;
  }
}
