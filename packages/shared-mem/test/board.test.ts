import { describe, expect, test } from 'vitest';
import {
  Arena,
  auditHeap,
  Board,
  CANCELLED,
  NULL,
  PAYLOAD,
  RECORD_BODY,
  UNANSWERED,
} from '../dist/index.js';
import { startClock } from '../src/eras/clock';

const MARK = 12345;
const ANSWER = -1;

/** Several leases on one arena stand for several threads, taking turns exactly as written. */
function arenaWithBoards(firstEra = 1) {
  const arena = new Arena({ tuning: { retireBatch: 1, poolWords: 0, poison: true, firstEra } });
  arena.lease.enter();
  const root = arena.lease.tryAllocateZeroed(PAYLOAD + 2);
  arena.release();

  function thread(table = 0) {
    const { lease } = new Arena(undefined, arena.handle.memory);
    const board = new Board(lease, root + PAYLOAD + table);
    lease.enter();
    lease.shield = board;
    const allocate = (length = RECORD_BODY) => {
      lease.refresh();
      const block = lease.allocate(length);
      lease.words[block + length - 1] = MARK;
      return block;
    };
    return {
      lease,
      board,
      allocate,
      announce() {
        const record = allocate(RECORD_BODY + 1);
        board.announce(record);
        return record;
      },
      /** Moves the era on, and collects. */
      churn() {
        for (let round = 0; round < 4; round++) lease.retire(allocate());
        lease.reclaim();
        lease.reclaim();
      },
      isIntact: (block, length = RECORD_BODY) => lease.words[block + length - 1] === MARK,
    };
  }
  return { arena, root, thread };
}

function answerOldest({ lease, board }) {
  lease.refresh();
  const record = board.oldest();
  board.answer(record, ANSWER);
  board.oldest();
  return record;
}

/** Too long for `churn` to reuse its last word. */
const LONG = 200;

describe.each([1, 2 ** 32 - 3])('an announcer, from era %d,', (firstEra) => {
  function announced() {
    const { thread, ...rest } = arenaWithBoards(firstEra);
    const [announcer, rival, stranger] = [thread(), thread(), thread(1)];
    const record = announcer.announce();
    stranger.churn();
    stranger.lease.release();
    return { announcer, rival, stranger, record, ...rest };
  }

  function survivesRetirement(thread, block) {
    thread.lease.retire(block);
    thread.churn();
    return thread.isIntact(block, LONG);
  }

  test('passes the era check until it is answered, and not after', () => {
    const { announcer, rival } = announced();
    expect(announcer.lease.isCurrent()).toBe(true);
    answerOldest(rival);
    expect(announcer.lease.isCurrent()).toBe(false);
  });

  test('sees memory that was added after it announced', () => {
    const { announcer, rival } = announced();
    const block = rival.allocate(100_000);
    expect(announcer.lease.isCurrent()).toBe(true);
    expect(announcer.isIntact(block, 100_000)).toBe(true);
  });

  test('keeps a younger block that is retired while it waits, until it leaves', () => {
    const { announcer, rival } = announced();
    const block = rival.allocate(LONG);
    expect(survivesRetirement(rival, block)).toBe(true);
    announcer.board.leave();
    rival.churn();
    expect(rival.isIntact(block, LONG)).toBe(false);
  });

  test('keeps a younger block that is retired after the answer', () => {
    const { rival } = announced();
    const block = rival.allocate(LONG);
    answerOldest(rival);
    expect(rival.board.isQuiet()).toBe(true);
    expect(survivesRetirement(rival, block)).toBe(true);
  });

  test('keeps it however long the answer took', () => {
    const { rival } = announced();
    startClock(rival.lease.words, firstEra + 2 ** 45 + 1);
    const block = rival.allocate(LONG);
    answerOldest(rival);
    expect(survivesRetirement(rival, block)).toBe(true);
  });

  test('pins nothing that is born after the answer', () => {
    const { rival } = announced();
    answerOldest(rival);
    rival.churn();
    expect(survivesRetirement(rival, rival.allocate(LONG))).toBe(false);
  });

  test('pins no later garbage of another table, even one with a busy board', () => {
    const { stranger } = announced();
    stranger.lease.enter();
    stranger.announce();
    stranger.board.leave();
    expect(stranger.board.isQuiet()).toBe(false);
    expect(survivesRetirement(stranger, stranger.allocate(LONG))).toBe(false);
  });
});

test.each([0, 2 ** 31 - 4, -4])(
  'the earliest ticket is served first, counting from %d',
  (start) => {
    const { arena, root, thread } = arenaWithBoards();
    arena.lease.words[root + PAYLOAD] = start;
    const [helper, ...announcers] = Array.from({ length: 5 }, () => thread());
    const records = [2, 0, 3, 1].map((index) => announcers[index].announce());
    expect(records.map(() => answerOldest(helper))).toEqual(records);
    expect(helper.board.oldest()).toBe(NULL);
    expect(helper.board.isQuiet()).toBe(true);
  },
);

test('a record takes its first response only', () => {
  const announcer = arenaWithBoards().thread();
  const record = announcer.announce();
  expect(announcer.board.responseTo(record)).toBe(UNANSWERED);
  expect(announcer.board.answer(record, ANSWER)).toBe(ANSWER);
  expect(announcer.board.answer(record, CANCELLED)).toBe(ANSWER);
});

test('a record outlives its announcement while it is retained, and is then freed once', () => {
  const { arena, root, thread } = arenaWithBoards();
  const [announcer, helper] = [thread(), thread()];
  const record = announcer.announce();
  expect(helper.board.retain(record)).toBe(true);
  announcer.board.leave();
  expect(helper.board.retain(record)).toBe(false);
  helper.lease.release();
  announcer.churn();
  expect(announcer.isIntact(record, RECORD_BODY + 1)).toBe(true);
  helper.lease.enter();
  helper.board.drop(record);
  expect(auditHeap(arena, (visit) => visit(root))).toMatchObject({ leakedBytes: 0, faults: [] });
});
