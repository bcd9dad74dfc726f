/**
 * Makes a table's lock-free attempts wait-free: Kogan and Petrank's fast path and slow path, with the
 * tickets of Liu, Zhang and Spear (PODC 2014, Figure 4).
 *
 * An operation first tries for itself. After `fastPathAttempts` failures of any kind it announces
 * itself. No write tries for itself while an announcement is unanswered, and announcements are
 * helped oldest first, so only the operations already under way can still get in its way.
 *
 * A response names the entry that the operation met. From it the owner works out its result, and any
 * overflow, as if it had met the entry itself, and counts the change. The blobs are the business of
 * the helper whose change took effect. A helper that finds no memory cancels the record, and the
 * owner goes back to trying for itself: only then is an operation merely lock-free.
 */
import {
  type Address,
  type BlockVisitor,
  BOARD_WORDS,
  Board,
  CANCELLED,
  Counter,
  type Lease,
  NULL,
  OutOfMemoryError,
  type Pointer,
  UNANSWERED,
} from '@threadhash/shared-mem';
import type { EngineContext } from '../engine/engine';
import { type Action, INSERT, KEEP, LOOKUP, Operation, REMOVE } from '../engine/operation';
import { type CellTags, Proposals } from './proposals';
import { Records } from './record';

/** The words, zero at first, that helping needs in a table's root. */
export const HELPING_WORDS = BOARD_WORDS;

const STALE = -1;
/** A lookup must be able to meet one new era without announcing itself. */
const FEWEST_LOOKUP_ATTEMPTS = 2;

/**
 * What a table provides. Each is one bounded try from the root, which never refreshes the lease,
 * for this thread's operation or another's. Entries lie in immutable blocks of the arena.
 */
export interface Attempts {
  /** The entry with the operation's key, NULL, or -1 to try again. Retires nothing. */
  tryFind(op: Operation): Address;
  /**
   * Ends in `keep`, or in `replace` and `op.commit`. False, with no effect, to try again.
   * @throws OutOfMemoryError
   */
  tryWrite(op: Operation): boolean;
  /** Bounded upkeep, after a write of this thread's that changed the table. */
  afterWrite?(): void;
}

export interface HelpingOptions extends CellTags {
  readonly fastPathAttempts: number;
}

/** A helper may be a mere lookup, and `size` must be exact as soon as the owner has returned. */
class LeftToOwner extends Counter {
  override add(): void {}
}

export class Helping {
  readonly board: Board;
  private readonly lease: Lease;
  private readonly size: Counter;
  private readonly proposals: Proposals;
  private readonly records: Records;
  /** Stands in for the operation that is being helped. */
  private readonly proxy: Operation;
  private readonly fastPathAttempts: number;
  /** The record of that operation. NULL while the thread tries for itself. */
  private helped: Pointer = NULL;

  constructor(
    { lease, schema, size }: EngineContext,
    address: Address,
    private readonly table: Attempts,
    options: HelpingOptions,
  ) {
    this.lease = lease;
    this.size = size;
    this.board = new Board(lease, address);
    this.proposals = new Proposals(lease, this.board, options);
    this.records = new Records(lease);
    this.proxy = new Operation(lease, schema, new LeftToOwner(lease, NULL));
    this.fastPathAttempts = options.fastPathAttempts;
  }

  find(op: Operation): boolean {
    const { lease } = this;
    lease.enter();
    for (;;) {
      for (let left = Math.max(this.fastPathAttempts, FEWEST_LOOKUP_ATTEMPTS); left > 0; left--) {
        const entry = this.table.tryFind(op);
        if (entry !== STALE) return this.capture(op, entry);
        this.restart();
      }
      if (this.announce(op, LOOKUP)) return op.found;
    }
  }

  write(op: Operation): void {
    const { lease } = this;
    lease.enter();
    lease.shield = this.board;
    // A terminated Web Worker skips `finally`, yet may still run its microtasks.
    this.helped = NULL;
    try {
      let attempts = this.fastPathAttempts;
      while (!this.writeUnannounced(op, attempts) && !this.announce(op, op.request)) {
        attempts = Math.max(attempts, 1);
      }
      if (op.action !== KEEP) this.table.afterWrite?.();
    } finally {
      lease.shield = undefined;
    }
  }

  /** Runs work that changes the table's shape and calls no write, once nobody waits. Lock-free. */
  restructure(work: () => void): void {
    const { lease } = this;
    lease.enter();
    lease.shield = this.board;
    try {
      while (!this.board.isQuiet() && this.helpOldest()) this.restart();
      work();
    } finally {
      lease.shield = undefined;
    }
  }

  /** Ends a write that changes nothing, decided on `entry`. It linearizes at the load of the cell. */
  keep(entry: Address): true {
    if (this.helped !== NULL) this.board.answer(this.helped, ~entry);
    return true;
  }

  /** The compare-and-swap of a write decided on `entry`. If false, no thread has seen `after`. */
  replace(cell: Address, before: number, after: number, entry: Address): boolean {
    return this.helped === NULL
      ? Atomics.compareExchange(this.lease.words, cell, before, after) === before
      : this.proposals.propose(this.helped, cell, before, after, entry);
  }

  /** Clears a protected proposal out of its cell, and returns the word that took its place. */
  settle(cell: Address, proposal: Pointer): number {
    return this.proposals.settle(cell, proposal);
  }

  /** The word that a protected proposal stands for, for a reader. It is protected too. */
  contentOf(proposal: Pointer): number {
    return this.proposals.contentOf(proposal);
  }

  forEachBlock(visit: BlockVisitor): void {
    this.board.forEachBlock(visit);
  }

  private restart(): void {
    if (!this.lease.isCurrent()) this.lease.refresh();
  }

  /** The fast path. Attempts to help count too. */
  private writeUnannounced(op: Operation, attempts: number): boolean {
    for (let left = attempts; left > 0; left--) {
      if ((this.board.isQuiet() || !this.helpOldest()) && this.table.tryWrite(op)) return true;
      this.restart();
    }
    return false;
  }

  /** The slow path. False if it had no effect, for want of memory. */
  private announce(op: Operation, request: number): boolean {
    const { lease, board } = this;
    const { shield, useReserve } = lease;
    lease.refresh();
    // The reserve is for a delete's own attempts, and not for whatever it might help.
    lease.useReserve = false;
    const record = this.records.write(op, request);
    lease.useReserve = useReserve;
    if (record === NULL) return false;
    lease.shield = board;
    try {
      board.announce(record);
      while (board.responseTo(record) === UNANSWERED) this.helpOldest();
      const response = board.responseTo(record);
      if (response === CANCELLED) return false;
      lease.cover();
      const entry = response < 0 ? ~response : this.proposals.entryOf(response);
      if (request === LOOKUP) op.found = this.capture(op, entry);
      else this.count(op.evaluate(lease.words, entry));
      return true;
    } finally {
      try {
        board.leave();
      } finally {
        lease.shield = shield;
      }
    }
  }

  private capture(op: Operation, entry: Address): boolean {
    if (entry !== NULL) op.capture(this.lease.words, entry);
    return entry !== NULL;
  }

  private count(action: Action): void {
    if (action === INSERT || action === REMOVE) this.size.add(action === INSERT ? 1 : -1);
  }

  /** One attempt for the oldest announcement. False if none is unanswered. */
  private helpOldest(): boolean {
    const record = this.board.oldest();
    if (record === NULL) return false;
    if (record === undefined) return true;
    if (this.records.read(record, this.proxy) === LOOKUP) this.lookUpFor(record);
    else this.writeFor(record);
    return true;
  }

  private lookUpFor(record: Pointer): void {
    const entry = this.table.tryFind(this.proxy);
    if (entry !== STALE) this.board.answer(record, ~entry);
  }

  private writeFor(record: Pointer): void {
    const { lease, proxy } = this;
    const { useReserve } = lease;
    lease.useReserve = false;
    this.helped = record;
    try {
      this.table.tryWrite(proxy);
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
      this.board.answer(record, CANCELLED);
    } finally {
      this.helped = NULL;
      lease.useReserve = useReserve;
    }
    // Not after a stack overflow, which may have come when the blobs were already published.
    proxy.abandon();
  }
}
