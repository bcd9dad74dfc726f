/** The work of `reserve` and `clear` on the spines, in bounded steps that each help others first. */
import type { Helping } from '@threadhash/collection';
import type { Address, Lease } from '@threadhash/shared-mem';
import { FROZEN, HASH_BITS, isSpine, PAYLOAD, PROPOSAL, unmark } from './cell';
import { CONTRACTED, type Spines } from './spines';

/** Passes over one root cell that may come to nothing, before it is left to its writers. */
const MOST_IDLE_PASSES = 4;

export class Reshaper {
  private contractions = 0;

  constructor(
    private readonly lease: Lease,
    private readonly spines: Spines,
    private readonly helping: Helping,
  ) {}

  /**
   * Expands cells, a level at a time, until there is one for each entry.
   * @throws OutOfMemoryError
   */
  expandFor(entries: number): void {
    const { spines } = this;
    for (let bit = spines.rootPow; bit < HASH_BITS; bit = spines.nextBit(bit)) {
      for (let prefix = 0; prefix < 2 ** bit; prefix++) {
        if (spines.capacity() >= entries) return;
        this.step(() => this.expandPath(prefix << (HASH_BITS - bit), bit));
      }
    }
  }

  /** Contracts the spines that no deletion did: those of `reserve`, of marks, and of lost races. */
  prune(): void {
    const { spines } = this;
    for (let cell = spines.rootCells; cell < spines.rootCells + (1 << spines.rootPow); cell++) {
      let isDone = !isSpine(Atomics.load(this.lease.words, cell));
      for (let idle = 0; !isDone && idle < MOST_IDLE_PASSES; ) {
        const before = this.contractions;
        this.step(() => {
          isDone = this.pruneCell(cell);
        });
        idle = this.contractions === before ? idle + 1 : 0;
      }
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
      if (!isSpine(held)) held = spines.expandTable(cell, held, bit);
      if (!isSpine(held)) return;
      cell = spines.childCell(held, hash, bit);
    }
  }

  /** False if it must be done again. */
  private pruneCell(cell: Address): boolean {
    const { lease, spines } = this;
    const held = Atomics.load(lease.words, cell);
    if (!isSpine(held)) return true;
    if (held & FROZEN || !lease.isCurrent()) return false;
    const first = unmark(held) + PAYLOAD;
    // Freezing starts at the first cell. A thread that was killed may have got no further.
    const isFrozen = (Atomics.load(lease.words, first) & FROZEN) !== 0;
    if (!isFrozen) {
      for (let child = first; child < first + spines.spineSize; child++) {
        if (!this.pruneCell(child)) return false;
      }
      if (!spines.isSparse(held)) return true;
    }
    if (spines.contract(cell, held) !== CONTRACTED) return false;
    this.contractions++;
    return !isFrozen;
  }
}
