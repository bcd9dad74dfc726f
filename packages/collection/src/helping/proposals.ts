/**
 * Changes a cell on behalf of an announced write, exactly once however many threads try.
 *
 *   | header | RECORD | BEFORE | AFTER | ENTRY |
 *
 * A helper builds the change, then swaps a tagged proposal into the cell, which holds off all other
 * changes. The write linearizes when a proposal becomes its record's response. That proposal's cell
 * goes on to AFTER, and the cell of any other goes back to BEFORE. Any thread can do both steps, and
 * needs no memory for them. A proposal is complete before it is published, and is read plainly.
 */
import {
  type Address,
  type Board,
  CANCELLED,
  type Lease,
  NULL,
  type Pointer,
  UNANSWERED,
} from '@threadhash/shared-mem';

const RECORD = 2;
const BEFORE = 3;
const AFTER = 4;
/** The entry on which the write was decided, or NULL. */
const ENTRY = 5;
const PROPOSAL_WORDS = 6;

export interface CellTags {
  /** The tag of a cell that holds a proposal. */
  readonly proposalTag: number;
  /** Other tag bits, which the table may set on any cell at any time. Settling keeps them. */
  readonly frozenTag?: number;
}

export class Proposals {
  private readonly proposalTag: number;
  private readonly frozenTag: number;

  constructor(
    private readonly lease: Lease,
    private readonly board: Board,
    { proposalTag, frozenTag = 0 }: CellTags,
  ) {
    this.proposalTag = proposalTag;
    this.frozenTag = frozenTag;
  }

  /** True if the record's write took effect by this change. Otherwise no thread has seen `after`. */
  propose(record: Pointer, cell: Address, before: number, after: number, entry: Address): boolean {
    const { lease, board } = this;
    const proposal = lease.tryAllocate(PROPOSAL_WORDS);
    if (proposal === NULL) {
      board.answer(record, CANCELLED);
      return false;
    }
    const { words } = lease;
    words[proposal + RECORD] = record;
    words[proposal + BEFORE] = before;
    words[proposal + AFTER] = after;
    words[proposal + ENTRY] = entry;
    // A response from before the allocation may name a freed proposal that lay at this address.
    // Whoever finds the proposal in the cell reads the record, which must not be retired before.
    if (board.responseTo(record) !== UNANSWERED || !board.retain(record)) {
      lease.free(proposal);
      return false;
    }
    let won = false;
    if (Atomics.compareExchange(words, cell, before, proposal | this.proposalTag) === before) {
      this.settle(cell, proposal);
      won = board.responseTo(record) === proposal;
      lease.retire(proposal);
    } else {
      lease.free(proposal);
    }
    board.drop(record);
    return won;
  }

  /** Leaves the proposal decided and out of its cell. Returns the word that took its place. */
  settle(cell: Address, proposal: Pointer): number {
    const { frozenTag } = this;
    const { words } = this.lease;
    const word = this.wordFor(proposal, this.board.answer(words[proposal + RECORD], proposal));
    const tagged = proposal | this.proposalTag;
    // Each further round follows the setting of one more bit.
    for (let expected = tagged; ; ) {
      const seen = Atomics.compareExchange(words, cell, expected, word | (expected & frozenTag));
      if (seen === expected || (seen & ~frozenTag) !== tagged) return word;
      expected = seen;
    }
  }

  /** The word that a proposal's cell stood for at some moment since the caller loaded it. */
  contentOf(proposal: Pointer): number {
    return this.wordFor(proposal, this.board.responseTo(this.lease.words[proposal + RECORD]));
  }

  entryOf(proposal: Pointer): Address {
    return this.lease.words[proposal + ENTRY];
  }

  private wordFor(proposal: Pointer, response: number): number {
    return this.lease.words[proposal + (response === proposal ? AFTER : BEFORE)];
  }
}
