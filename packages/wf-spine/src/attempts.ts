/**
 * The get, put and remove of the wait-free hash table of Feldman, LaBorde and Dechev, as single tries
 * from the root. A try ends at its first lost race, and `Helping` bounds how many there are.
 */
import {
  type Attempts,
  type EngineContext,
  Helping,
  INSERT,
  KEEP,
  type Operation,
  REMOVE,
} from '@threadhash/collection';
import { type Address, type Lease, NULL, OutOfMemoryError } from '@threadhash/shared-mem';
import { FLAGS, FROZEN, isSpine, MARKED, PROPOSAL, STALE, unmark } from './cell';
import { DataNodes, type Nodes } from './data-nodes';
import type { Settings } from './options';
import { IMPLIED_BITS, PackedNodes } from './packed-nodes';
import { SPINES_WORDS, Spines } from './spines';

export class SpineAttempts implements Attempts {
  readonly helping: Helping;
  readonly spines: Spines;
  readonly nodes: Nodes;
  /** Whether entries lie in the cells, so that a node is no block. */
  readonly packs: boolean;
  /** The swaps that the current write has lost since it last marked a cell. */
  failCount = 0;
  private readonly lease: Lease;
  private readonly maxFailCount: number;

  constructor(context: EngineContext, settings: Settings) {
    const { rootPow = IMPLIED_BITS, spinePow, maxFailCount, fastPathAttempts } = settings;
    const options = { proposalTag: PROPOSAL, frozenTag: FLAGS, fastPathAttempts };
    this.helping = new Helping(context, context.root + SPINES_WORDS, this, options);
    this.packs = context.format.width === 1 && rootPow >= IMPLIED_BITS;
    this.nodes = this.packs ? new PackedNodes() : new DataNodes(context.lease, context.format);
    this.spines = new Spines(context, this.helping, this.nodes, spinePow);
    this.lease = context.lease;
    this.maxFailCount = maxFailCount;
  }

  /** The report's get. It linearizes at the last load, or when that cell's spine was unlinked. */
  tryFind(op: Operation): Address {
    const { spines } = this;
    let cell = spines.rootCell(op.hash);
    for (let bit = spines.rootPow; ; bit = spines.nextBit(bit)) {
      const node = spines.getNode(cell);
      if (node === STALE) return STALE;
      if (!isSpine(node)) return this.nodes.find(node, op);
      cell = spines.childCell(node, spines.pathWord(op, bit), bit);
    }
  }

  /** The report's putSub and remove, which differ only in what `op` decides. */
  tryWrite(op: Operation): boolean {
    const { lease, spines, nodes, helping } = this;
    const { trail } = spines;
    let cell = spines.rootCell(op.hash);
    let length = 0;
    try {
      for (let bit = spines.rootPow; ; bit = spines.nextBit(bit)) {
        let held = Atomics.load(lease.words, cell);
        if (!lease.isCurrent()) return false;
        if (held & PROPOSAL) {
          helping.settle(cell, unmark(held));
          return false;
        }
        if (!isSpine(held)) {
          const entry = nodes.find(unmark(held), op);
          const action = op.decide(lease.words, entry);
          if (action === KEEP) return helping.keep(entry);
          if (held & FROZEN) {
            spines.finishContraction(length);
            return false;
          }
          const collides = action === INSERT && !nodes.admits(unmark(held), op);
          // A write that is to make room in a full arena cannot afford a spine.
          if (!collides && ((held & MARKED) === 0 || lease.useReserve)) {
            if (!this.replace(cell, held, entry, op)) return this.fail(cell, bit);
            if (action === REMOVE) spines.contractTrail(length);
            return true;
          }
          held = spines.expandTable(cell, held, op.hash, bit);
          if (held === NULL) return this.fail(cell, bit);
        }
        trail[length++] = cell;
        trail[length++] = held;
        cell = spines.childCell(held, spines.pathWord(op, bit), bit);
      }
    } catch (error) {
      // The spines made for a key that then found no room would take the room of other keys.
      if (error instanceof OutOfMemoryError) spines.contractTrail(length);
      throw error;
    }
  }

  private replace(cell: Address, held: number, entry: Address, op: Operation): boolean {
    const { lease } = this;
    const node = unmark(held);
    const updated = this.nodes.allocateNode(node, entry, op);
    // Linearizes here. The cell is not frozen, so its spine is still part of the table.
    if (!this.helping.replace(cell, held, updated, entry)) {
      if (updated !== NULL && !this.packs) lease.free(updated);
      return false;
    }
    op.commit();
    if (node !== NULL && !this.packs) lease.retire(node);
    return true;
  }

  /** Counts a lost race, and after too many does the report's markDataNode. */
  private fail(cell: Address, bit: number): false {
    if (++this.failCount > this.maxFailCount && bit < this.spines.keySize) {
      this.failCount = 0;
      Atomics.or(this.lease.words, cell, MARKED);
    }
    return false;
  }
}
