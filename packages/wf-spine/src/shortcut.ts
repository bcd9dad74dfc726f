/**
 * The usual cases of a set of packed int32 keys, written out flat: no flag or proposal on the last cell.
 * It is the protocol of `SpineAttempts` with no layers between, because V8 inlines only so much.
 * Anything unusual is UNDECIDED.
 */
import { type Shortcut, UNDECIDED } from '@threadhash/collection';
import {
  type Address,
  type Board,
  type Counter,
  type Lease,
  NULL,
  PAYLOAD,
} from '@threadhash/shared-mem';
import { FLAGS, HASH_BITS, PROPOSAL, SPINE, unmark } from './cell';
import { pack } from './packed-nodes';
import type { Spines } from './spines';

export class SpineShortcut implements Shortcut {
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
      if ((held & SPINE) === 0)
        return held & (FLAGS | PROPOSAL) ? UNDECIDED : +(held === pack(hash));
      cell = unmark(held) + PAYLOAD + (rest >>> (HASH_BITS - spinePow));
    }
  }

  hasMany(hashes: Int32Array, count: number, answers: Int32Array): boolean {
    this.spines.prefetch(hashes, count, false);
    for (let index = 0; index < count; index++) answers[index] = this.has(hashes[index]);
    return true;
  }

  put(hash: number, present: boolean): number {
    const { lease, spines } = this;
    lease.enter();
    const { words } = lease;
    const { spinePow, trail } = spines;
    const node = pack(hash);
    let cell = spines.rootCell(hash);
    for (let rest = hash << spines.rootPow, length = 0; ; rest <<= spinePow) {
      // A guess, as in `has`.
      const held = words[cell];
      if (Atomics.load(words, cell) !== held || !lease.isCurrent()) return UNDECIDED;
      if ((held & SPINE) === 0) {
        if (held & (FLAGS | PROPOSAL)) return UNDECIDED;
        if ((held === node) === present) return +present;
        if ((present && held !== NULL) || !this.board.isQuiet()) return UNDECIDED;
        return present ? this.insert(cell, node) : this.remove(cell, node, length);
      }
      trail[length++] = cell;
      trail[length++] = held;
      cell = unmark(held) + PAYLOAD + (rest >>> (HASH_BITS - spinePow));
    }
  }

  private insert(cell: Address, node: number): number {
    if (Atomics.compareExchange(this.lease.words, cell, NULL, node) !== NULL) return UNDECIDED;
    this.size.add(1);
    return 0;
  }

  private remove(cell: Address, node: number, trailLength: number): number {
    const { lease } = this;
    if (Atomics.compareExchange(lease.words, cell, node, NULL) !== node) return UNDECIDED;
    this.size.add(-1);
    lease.shield = this.board;
    try {
      this.spines.contractTrail(trailLength);
    } finally {
      lease.shield = undefined;
    }
    return 1;
  }
}
