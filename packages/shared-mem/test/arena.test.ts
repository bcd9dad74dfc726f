import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  Arena,
  auditHeap,
  COUNTER_WORDS,
  Counter,
  NULL,
  OutOfMemoryError,
  PAYLOAD,
} from '../dist/index.js';

const SOUND = { faults: [], leakedBytes: 0, miscountedBytes: 0 };
const audit = (arena, blocks) => auditHeap(arena, (visit) => [...blocks].map(visit));

function entered(options?) {
  const arena = new Arena(options);
  arena.lease.enter();
  return { arena, lease: arena.lease };
}

/** A second lease on the same memory, which to the arena is another thread. */
function rivalOf(arena) {
  const rival = new arena.lease.constructor(arena.handle.memory);
  rival.enter();
  return rival;
}

function churn(lease, rounds) {
  for (let round = 0; round < rounds; round++) {
    if (!lease.isCurrent()) lease.refresh();
    lease.retire(lease.allocate(8));
  }
}

describe.each(['buffer', 'wasm'])('an arena backed by %s', (backing) => {
  test('blocks never overlap, and each byte is accounted for', () => {
    const length = fc.oneof(fc.integer({ min: 2, max: 140 }), fc.integer({ min: 1000, max: 9000 }));
    const step = fc.tuple(fc.constantFrom('allocate', 'allocate', 'free', 'retire'), length);
    const property = fc.property(fc.array(step, { maxLength: 300, size: 'max' }), (steps) => {
      const tuning = { retireBatch: 2, poolWords: 64, growthBytes: 256, poison: true };
      const { arena, lease } = entered({ backing, maxBytes: 2 ** 24, tuning });
      const live = [];
      for (const [action, words] of steps) {
        if (action === 'allocate') {
          const block = lease.allocate(words);
          expect(lease.lengthOf(block)).toBe(words);
          lease.words.fill(block, block + PAYLOAD, block + words);
          live.push(block);
        } else if (live.length > 0) {
          lease[action](live.splice(words % live.length, 1)[0]);
          lease.refresh();
        }
      }
      for (const block of live) {
        const payload = lease.words.subarray(block + PAYLOAD, block + lease.lengthOf(block));
        expect(payload.every((word) => word === block)).toBe(true);
      }
      expect(audit(arena, live)).toMatchObject(SOUND);
    });
    fc.assert(property, { seed: 2, numRuns: 25 });
  });

  test('a copy of the memory is refused, and a message with the memory itself is not', () => {
    const arena = new Arena({ backing });
    const { memory } = arena.handle;
    const bytes = new Uint8Array(memory.buffer ?? memory);
    const copy = new SharedArrayBuffer(bytes.length);
    for (let round = 0; round < 3; round++) {
      new Uint8Array(copy).set(bytes);
      expect(() => Arena.attach({ memory: copy })).toThrow(/is a copy of an arena/);
      expect(Arena.attach(structuredClone(arena.handle))).toBe(arena);
    }
  });

  test('growth makes other threads fail their era check, and then see the new memory', () => {
    const { arena, lease } = entered({ backing });
    const rival = rivalOf(arena);
    const block = lease.allocate(2 ** 20);
    lease.words[block + 2 ** 20 - 1] = 42;
    expect(rival.isCurrent()).toBe(false);
    rival.refresh();
    expect(rival.words[block + 2 ** 20 - 1]).toBe(42);
  });
});

test('memory freed in small blocks serves a large one', () => {
  const { lease } = entered({ maxBytes: 2 ** 20 });
  const blocks = [];
  expect(() => {
    for (;;) blocks.push(lease.allocate(4));
  }).toThrow(OutOfMemoryError);
  for (const block of blocks) lease.free(block);
  lease.reclaim();
  expect(lease.lengthOf(lease.allocate(200_000))).toBe(200_000);
});

test('memory freed by one thread serves another', () => {
  const { arena, lease } = entered();
  const consumer = rivalOf(arena);
  for (let round = 0; round < 200_000; round++) {
    const block = lease.allocate(8);
    consumer.cover();
    consumer.free(block);
  }
  expect(arena.stats().bytesCommitted).toBeLessThan(2 ** 17);
});

test('a zeroed block is zero, whether its memory is new or reused', () => {
  const { lease } = entered();
  for (const length of [3, 100, 5000, 4000, 40_000, 90_000, 30_000]) {
    const block = lease.tryAllocateZeroed(length);
    const payload = lease.words.subarray(block + PAYLOAD, block + length);
    expect(payload.some((word) => word !== 0)).toBe(false);
    payload.fill(-1);
    lease.free(block);
  }
});

describe.each([1, 2 ** 30 - 20, 2 ** 31 - 20, 2 ** 32 - 20, 2 ** 52])('from era %d', (firstEra) => {
  test('a stalled thread pins what was alive in its era, and no later garbage', () => {
    const { arena, lease } = entered({ tuning: { firstEra, retireBatch: 4, poison: true } });
    const old = lease.allocate(4);
    lease.words[old + PAYLOAD] = 7;
    churn(lease, 40);
    const stalled = rivalOf(arena);
    churn(lease, 80);
    lease.retire(old);
    churn(lease, 50_000);
    expect(stalled.words[old + PAYLOAD]).toBe(7);
    expect(arena.stats().bytesCommitted).toBeLessThan(2 ** 16);
    expect(audit(arena, []).retiredBytes).toBeGreaterThan(0);

    stalled.release();
    lease.reclaim();
    expect(audit(arena, [])).toMatchObject({ ...SOUND, retiredBytes: 0 });
  });
});

test('the lease ends in a microtask, so an idle thread pins nothing', async () => {
  const { arena, lease } = entered();
  const block = lease.allocate(4);
  rivalOf(arena);
  lease.retire(block);
  lease.reclaim();
  expect(audit(arena, []).retiredBytes).toBe(16);
  await Promise.resolve();
  lease.reclaim();
  expect(audit(arena, []).retiredBytes).toBe(0);
});

test('the drafts that an operation leaves are freed once, and a published one is kept', () => {
  const { arena, lease } = entered();
  const [left, published] = [lease.allocate(5000), lease.allocate(8)];
  lease.noteDraft(0, left);
  lease.noteDraft(1, published);
  lease.noteDraft(1, NULL);
  expect(audit(arena, [published])).toMatchObject({ ...SOUND, retiredBytes: 20_016 });
  for (let round = 0; round < 2; round++) {
    lease.enter();
    lease.release();
    expect(audit(arena, [published])).toMatchObject({ ...SOUND, retiredBytes: 0 });
  }
});

test('there is no limit on threads, and their slots are reused', () => {
  const { arena } = entered();
  const crowd = () => Array.from({ length: 300 }, () => rivalOf(arena));
  const first = crowd();
  expect(new Set(first.map(({ slot }) => slot)).size).toBe(300);
  const { slotBytes } = audit(arena, []);
  for (const rival of first) rival.release();
  crowd();
  expect(audit(arena, []).slotBytes).toBe(slotBytes);
});

test('all objects of one thread on one arena share a lease', () => {
  const arena = new Arena();
  expect(Arena.attach(structuredClone(arena.handle)).lease).toBe(arena.lease);
});

test('a counter sums the changes of all threads', () => {
  const { arena, lease } = entered();
  const address = lease.tryAllocateZeroed(PAYLOAD + COUNTER_WORDS) + PAYLOAD;
  const mine = new Counter(lease, address);
  const theirs = new Counter(rivalOf(arena), address);
  // Each shard wraps, as with one thread that only inserts and one that only deletes.
  for (let round = 0; round < 5; round++) {
    mine.add(2 ** 30);
    theirs.add(1 - 2 ** 30);
  }
  expect([mine.sum(), theirs.sum(), mine.read()]).toEqual([5, 5, 5]);
  lease.words[mine.cellFor(1)] += 3;
  lease.words[mine.cellFor(-1)] += 1;
  expect([theirs.sum(), theirs.read()]).toEqual([7, 7]);
});

test('the audit reports a leak, a double free and a use after free', () => {
  const { arena, lease } = entered();
  const block = lease.allocate(4);
  expect(audit(arena, []).leakedBytes).toBe(16);
  lease.retire(block);
  expect(audit(arena, [block]).faults).toEqual([expect.stringContaining('is also reachable')]);
  lease.reclaim();
  expect(audit(arena, [block]).faults).toEqual([expect.stringContaining('is free')]);
});

test.each([
  [{ maxByte: 1 }, /no option "maxByte"/],
  [{ maxBytes: 2 ** 32 + 1 }, /maxBytes must be a number from 16384 to 4294967296/],
  [{ maxBytes: Number.NaN }, /maxBytes/],
  [{ backing: 'disk' }, /backing must be 'buffer' or 'wasm'/],
  [{ tuning: { retireBatch: 3 } }, /power of two/],
])('the options %j are refused', (options, message) => {
  expect(() => new Arena(options)).toThrow(message);
});
