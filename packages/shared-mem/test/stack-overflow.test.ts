import { afterEach, expect, test, vi } from 'vitest';
import { Arena, auditHeap, Board, CANCELLED, NULL, PAYLOAD, RECORD_BODY } from '../dist/index.js';

const overflow = new RangeError('Maximum call stack size exceeded');
const MARK = 12345;
/** Too long for `churn` to reuse its last word. */
const LONG = 200;

afterEach(() => {
  vi.restoreAllMocks();
});

/** Several leases on one arena stand for several threads. */
function leases() {
  const arena = new Arena({ tuning: { retireBatch: 32, poolWords: 0, poison: true } });
  const all = [1, 2].map(() => new Arena(undefined, arena.handle.memory).lease);
  for (const lease of all) lease.enter();
  return all;
}

/** Makes the function that comes to the nth atomic load fail there. Returns whether one did. */
function overflowsAt(nth, work) {
  const { load } = Atomics;
  let calls = 0;
  const spy = vi.spyOn(Atomics, 'load').mockImplementation((words, at) => {
    if (++calls === nth) throw overflow;
    return load(words, at);
  });
  try {
    work();
  } catch (error) {
    if (error !== overflow) throw error;
  }
  spy.mockRestore();
  return calls >= nth;
}

function churn(lease, collections) {
  for (let count = 0; count < collections * lease.retireBatch; count++) {
    lease.refresh();
    lease.retire(lease.allocate(PAYLOAD + 1));
  }
}

/** Whether a block that `reader` has passed the era check for outlives its retirement. */
function protects(reader, writer) {
  writer.refresh();
  const block = writer.allocate(LONG);
  writer.words[block + LONG - 1] = MARK;
  reader.enter();
  if (!reader.isCurrent()) reader.refresh();
  writer.retire(block);
  churn(writer, 3);
  return writer.words[block + LONG - 1] === MARK;
}

test.each([
  ['takes a slot', (reader) => reader.release(), (reader) => reader.enter()],
  ['moves to a new era', () => {}, (reader) => reader.refresh()],
])('a reader whose stack overflowed as it %s is protected afterwards', (_, prepare, work) => {
  // So many eras that some end just after a roll call has found the reader dormant.
  for (let eras = 10; eras < 24; eras++) {
    for (let nth = 1, overflowed = true; overflowed; nth++) {
      const [reader, writer] = leases();
      prepare(reader);
      churn(writer, eras);
      overflowed = overflowsAt(nth, () => work(reader));
      expect(protects(reader, writer), `load ${nth} after ${eras} eras`).toBe(true);
    }
  }
});

test('a collection whose stack overflowed forgets no reader', () => {
  for (let nth = 1, overflowed = true; overflowed; nth++) {
    const [reader, writer] = leases();
    churn(writer, 1);
    new Arena(undefined, writer.shared).lease.enter();
    overflowed = overflowsAt(nth, () => {
      for (let left = writer.retireBatch; left > 0; left--)
        writer.retire(writer.allocate(LONG / 2));
    });
    expect(protects(reader, writer), `load ${nth}`).toBe(true);
  }
});

test('an announcement that was never left is cancelled by the next', () => {
  const [lease] = leases();
  const root = lease.tryAllocateZeroed(PAYLOAD + 2);
  const boards = [0, 1].map((index) => new Board(lease, root + PAYLOAD + index));
  const records = boards.map(() => lease.allocate(RECORD_BODY));
  boards[0].announce(records[0]);
  boards[1].announce(records[1]);
  expect(boards[0].responseTo(records[0])).toBe(CANCELLED);
  expect(boards.map((board) => board.oldest())).toEqual([NULL, records[1]]);
});

test('a slot that is returned in mid-operation passes on no announcement and no held block', () => {
  const arena = new Arena();
  const { lease } = arena;
  lease.enter();
  const root = lease.tryAllocateZeroed(PAYLOAD + 1);
  const board = new Board(lease, root + PAYLOAD);
  board.announce(lease.allocate(RECORD_BODY));
  lease.guard(lease.allocate(LONG));
  lease.release();
  lease.enter();
  expect(board.oldest()).toBe(NULL);
  expect(auditHeap(arena, (visit) => visit(root))).toMatchObject({ leakedBytes: 0, faults: [] });
});
