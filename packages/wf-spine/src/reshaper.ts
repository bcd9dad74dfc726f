/** The work of `reserve` and `clear` on the spines, in bounded steps that each help others first. */
import type { Helping } from '@threadhash/collection';
import { type Address, type Lease, PAYLOAD } from '@threadhash/shared-mem';
import { FROZEN, HASH_BITS, isSpine, PROPOSAL, unmark } from './cell';
import { INTERRUPTED, NO_ROOM, type Spines } from './spines';

export class Reshaper {
  /** How far `prune` has got in each spine of a path. It holds no pointer, so it outlasts an era. */
  private readonly place: number[] = [];

  constructor(
    private readonly lease: Lease,
    private readonly spines: Spines,
    private readonly helping: Helping,
  ) {}

  /**
   * Expands cells, a level at a time, until there is one for each entry.
   * @throws OutOfMemoryError, having given back the spines, which would leave no room for entries
   */
  expandFor(entries: number): void {
    const { spines } = this;
    try {
      for (let bit = spines.rootPow; bit < HASH_BITS; bit = spines.nextBit(bit)) {
        for (let prefix = 0; prefix < 2 ** bit; prefix++) {
          if (spines.capacity() >= entries) return;
          this.step(() => this.expandPath(prefix << (HASH_BITS - bit), bit));
        }
      }
    } catch (error) {
      this.prune();
      throw error;
    }
  }

  /** Contracts the spines that no deletion did: those of `reserve`, of marks, and of lost races. */
  prune(): void {
    const { spines, place } = this;
    for (let cell = spines.rootCells; cell < spines.rootCells + (1 << spines.rootPow); cell++) {
      if (isSpine(Atomics.load(this.lease.words, cell))) place.push(0);
      while (place.length > 0) this.step(() => this.pruneNext(cell));
    }
  }

  private step(work: () => void): void {
    this.helping.restructure(() => {
      if (!this.lease.isCurrent()) this.lease.refresh();
      work();
    });
  }

  /** One try: it gives way to any other thread that is at work on the path. */
  private expandPath(hash: number, lastBit: number): void {
    const { lease, spines } = this;
    let cell = spines.rootCell(hash);
    for (let bit = spines.rootPow; bit <= lastBit; bit = spines.nextBit(bit)) {
      let held = Atomics.load(lease.words, cell);
      if (!lease.isCurrent() || held & (FROZEN | PROPOSAL)) return;
      if (!isSpine(held)) held = spines.expandTable(cell, held, hash, bit);
      if (!isSpine(held)) return;
      cell = spines.childCell(held, hash, bit);
    }
  }

  /** Goes down to the first spine with none left to prune below it. One contraction at most. */
  private pruneNext(rootCell: Address): void {
    const { lease, spines } = this;
    for (let cell = rootCell, depth = 0; ; depth++) {
      const held = Atomics.load(lease.words, cell);
      if (!isSpine(held)) {
        this.leave(depth);
        return;
      }
      if (held & FROZEN || !lease.isCurrent()) return;
      const first = unmark(held) + PAYLOAD;
      // Freezing starts at the first cell. A thread that was killed may have got no further.
      if (Atomics.load(lease.words, first) & FROZEN) {
        if (spines.contract(cell, held) === NO_ROOM) this.leave(depth);
        return;
      }
      if (depth === this.place.length - 1 && !this.enterChild(first, depth)) {
        if (!spines.isSparse(held) || spines.contract(cell, held) !== INTERRUPTED)
          this.leave(depth);
        return;
      }
      cell = first + this.place[depth];
    }
  }

  /** Moves `place` into the next spine that the one at `depth` holds. False if there is none. */
  private enterChild(first: Address, depth: number): boolean {
    const { place } = this;
    for (; place[depth] < this.spines.spineSize; place[depth]++) {
      if (isSpine(Atomics.load(this.lease.words, first + place[depth]))) {
        place.push(0);
        return true;
      }
    }
    return false;
  }

  /** Moves `place` past the spine at `depth`. */
  private leave(depth: number): void {
    this.place.length = depth;
    if (depth > 0) this.place[depth - 1]++;
  }
}
