/**
 * The usual case of an int32 set, written out flat: no flag or proposal on the last cell, and no
 * collision. It is the protocol of `SpineAttempts` with no layers between, because V8 inlines only
 * so much. Anything unusual is UNDECIDED. Data nodes are plain, as in `DataNodes`.
 */
import type * as collection from '@threadhash/collection';
import type { Address, Board, Counter, Lease, Pointer } from '@threadhash/shared-mem';
import { FLAGS, HASH_BITS, NULL, PAYLOAD, PROPOSAL, SPINE, unmark } from './cell';
import type { Spines } from './spines';

const UNDECIDED: typeof collection.UNDECIDED = -1;
const NODE_WORDS = PAYLOAD + 1;

export class SpineShortcut implements collection.Shortcut {
  constructor(
    private readonly lease: Lease,
    private readonly spines: Spines,
    private readonly board: Board,
    private readonly size: Counter,
  ) {}

  has(hash: number): number {
    const { lease, spines } = this;
    lease.enter();
    const { words } = lease;
    const { spinePow } = spines;
    let cell = spines.rootCell(hash);
    for (let rest = hash << spines.rootPow; ; rest <<= spinePow) {
      // Only a guess until the atomic load agrees, but the processor can run ahead on it meanwhile.
      const held = words[cell];
      if (Atomics.load(words, cell) !== held || !lease.isCurrent()) return UNDECIDED;
      if ((held & SPINE) === 0) {
        if (held & (FLAGS | PROPOSAL)) return UNDECIDED;
        // NULL leads into the arena's header. What is read there is ignored, and saves a branch.
        return +(held !== NULL) & +(words[held + PAYLOAD] === hash);
      }
      cell = unmark(held) + PAYLOAD + (rest >>> (HASH_BITS - spinePow));
    }
  }

  put(hash: number, present: boolean): number {
    const { lease, spines } = this;
    lease.enter();
    const { words } = lease;
    const { spinePow, trail } = spines;
    let cell = spines.rootCell(hash);
    for (let rest = hash << spines.rootPow, length = 0; ; rest <<= spinePow) {
      const held = words[cell];
      if (Atomics.load(words, cell) !== held || !lease.isCurrent()) return UNDECIDED;
      if ((held & SPINE) === 0) {
        if (held & (FLAGS | PROPOSAL)) return UNDECIDED;
        const found = held !== NULL && words[held + PAYLOAD] === hash;
        if (found === present) return +found;
        if ((present && held !== NULL) || !this.board.isQuiet()) return UNDECIDED;
        return present ? this.insert(cell, hash) : this.remove(cell, held, length);
      }
      trail[length++] = cell;
      trail[length++] = held;
      cell = unmark(held) + PAYLOAD + (rest >>> (HASH_BITS - spinePow));
    }
  }

  private insert(cell: Address, hash: number): number {
    const { lease } = this;
    const node = lease.tryAllocate(NODE_WORDS);
    if (node === NULL) return UNDECIDED;
    lease.words[node + PAYLOAD] = hash;
    if (Atomics.compareExchange(lease.words, cell, NULL, node) !== NULL) {
      lease.free(node);
      return UNDECIDED;
    }
    this.size.add(1);
    return 0;
  }

  private remove(cell: Address, node: Pointer, trailLength: number): number {
    const { lease } = this;
    if (Atomics.compareExchange(lease.words, cell, node, NULL) !== node) return UNDECIDED;
    this.size.add(-1);
    lease.shield = this.board;
    lease.retire(node);
    this.spines.contractTrail(trailLength);
    lease.shield = undefined;
    return 1;
  }
}
