/**
 * The directory takes the top bits of a hash to its segment, as in extendible hashing.
 *
 *   | header | SHIFT | cell 0 | cell 1 | … |
 *
 * It is immutable, and so is read plainly after the atomic load of the root. One compare-and-swap of
 * the root makes a resize, a split or a merge. The era that protects a directory protects all the
 * segments that it names, so a thread keeps one for as long as its era lasts: a segment without the
 * REPLACED flag is still the current one for its hashes.
 */
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { DEPTH, endOf, HASHES, PREFIX, REPLACED, TIMESTAMP } from './segment';

const SHIFT = 2;
const CELLS = 3;

export class Directory {
  /** The directory that this thread loaded last. */
  block: Pointer = NULL;
  /** The timestamp of the segment that `locate` found. */
  timestamp = 0;
  private shift = 0;
  private generation = -1;

  constructor(
    private readonly lease: Lease,
    /** The permanent word that names the current directory. */
    readonly root: Address,
  ) {}

  /** A segment that was current for `hash` during the call, or NULL if the era moved. Bounded. */
  locate(hash: number): Pointer {
    const { lease } = this;
    if (this.isKept() && lease.isCurrent()) {
      const segment = this.segmentOf(hash);
      this.timestamp = Atomics.load(lease.words, segment + TIMESTAMP);
      if ((this.timestamp & REPLACED) === 0) return segment;
    }
    return this.locateFromRoot(hash);
  }

  /** The segment for `hash` in the directory loaded last, which must still be protected. */
  segmentOf(hash: number): Pointer {
    return this.lease.words[this.block + CELLS + (hash >>> this.shift)];
  }

  /** The current segment for `hash`. Lock-free. */
  latest(hash: number): Pointer {
    while (!this.tryLoad());
    return this.segmentOf(hash);
  }

  /** Whether `block` is still protected. It need not be the latest. */
  isKept(): boolean {
    return this.generation === this.lease.generation;
  }

  /** Keeps a directory that the caller knows to be protected. */
  use(block: Pointer): void {
    this.block = block;
    this.shift = this.lease.words[block + SHIFT];
    this.generation = this.lease.generation;
  }

  forEachSegment(visit: (segment: Pointer) => void): void {
    this.latest(0);
    for (let hash = 0; hash < HASHES; ) {
      const segment = this.segmentOf(hash);
      visit(segment);
      hash = endOf(this.lease.words, segment);
    }
  }

  /** A copy of `block` in which the segments take over their hashes. NULL if no room. */
  copyWith(segments: readonly Pointer[]): Pointer {
    const { words } = this.lease;
    let shift = Math.min(this.shift, 32 - words[segments[0] + DEPTH]);
    let cells = new Int32Array((-1 >>> shift) + 1);
    for (let cell = 0; cell < cells.length; cell++) cells[cell] = this.segmentOf(cell << shift);
    for (const segment of segments) {
      cells.fill(segment, words[segment + PREFIX] >>> shift, endOf(words, segment) / 2 ** shift);
    }
    for (; cells.every((segment, cell) => segment === cells[cell ^ 1]); shift++) {
      cells = cells.filter((_, cell) => cell % 2 === 0);
    }
    return this.allocate(cells);
  }

  /** An unpublished directory, or NULL. The number of cells is a power of two. */
  allocate(cells: ArrayLike<Pointer>): Pointer {
    const { lease } = this;
    const block = lease.tryAllocate(CELLS + cells.length);
    if (block === NULL) return NULL;
    lease.words[block + SHIFT] = Math.clz32(cells.length - 1);
    lease.words.set(cells, block + CELLS);
    return block;
  }

  private locateFromRoot(hash: number): Pointer {
    if (!this.tryLoad()) return NULL;
    const segment = this.segmentOf(hash);
    this.timestamp = Atomics.load(this.lease.words, segment + TIMESTAMP);
    return segment;
  }

  private tryLoad(): boolean {
    const { lease } = this;
    lease.enter();
    if (!lease.isCurrent()) lease.refresh();
    const block = Atomics.load(lease.words, this.root);
    if (!lease.isCurrent()) return false;
    this.use(block);
    return true;
  }
}
