import { Arena, Board, EMPTY_BLOCK, NULL, PAYLOAD, RECORD_BODY } from '@threadhash/shared-mem';
import { expect, test, vi } from 'vitest';
import { Proposals } from '../src/helping/proposals';

/** The size of every block here, so that each fits where another was. */
const PROPOSAL_WORDS = 6;

test('a late helper does not repeat a write, even with the memory of the proposal that won', () => {
  const arena = new Arena({ maxBytes: 2 ** 16, tuning: { retireBatch: 1, poolWords: 0 } });
  arena.lease.enter();
  const address = arena.lease.tryAllocateZeroed(PROPOSAL_WORDS) + PAYLOAD;
  const cell = address + 1;
  const filled = arena.lease.allocate(PROPOSAL_WORDS);
  arena.lease.words[cell] = EMPTY_BLOCK;
  arena.release();
  // Several leases on one arena stand for several threads, taking turns exactly as written.
  const [owner, early, late] = [1, 2, 3].map(() => {
    const { lease } = new Arena(undefined, arena.handle.memory);
    const board = new Board(lease, address);
    lease.enter();
    lease.shield = board;
    const proposals = new Proposals(lease, board, { proposalTag: 2 });
    const fillCell = () => proposals.propose(record, cell, EMPTY_BLOCK, filled, NULL);
    return { lease, board, fillCell };
  });
  function churn() {
    early.lease.retire(early.lease.allocate(PROPOSAL_WORDS));
    early.lease.reclaim();
    early.lease.reclaim();
  }

  const record = owner.lease.allocate(RECORD_BODY);
  owner.board.announce(record);
  expect(late.board.oldest()).toBe(record);
  churn();
  // Before the winner is retired, the owner takes the record down, but stops short of closing it.
  vi.spyOn(early.board, 'beforeRetire').mockImplementationOnce(() => {
    const { exchange } = Atomics;
    const spy = vi.spyOn(Atomics, 'exchange').mockImplementationOnce(exchange);
    spy.mockImplementationOnce(() => {
      throw new Error('stopped');
    });
    expect(() => owner.board.leave()).toThrow('stopped');
    spy.mockRestore();
  });
  expect(early.fillCell()).toBe(true);
  const winner = early.board.responseTo(record);
  Atomics.store(early.lease.words, cell, EMPTY_BLOCK);
  churn();
  let block = late.lease.allocate(PROPOSAL_WORDS);
  for (let left = 10_000; block !== winner && left > 0; left--) {
    late.lease.free(block);
    block = late.lease.allocate(PROPOSAL_WORDS);
  }
  expect(block).toBe(winner);
  vi.spyOn(late.lease, 'tryAllocate').mockReturnValueOnce(block);

  expect(late.fillCell()).toBe(false);
  expect(Atomics.load(late.lease.words, cell)).toBe(EMPTY_BLOCK);
});
