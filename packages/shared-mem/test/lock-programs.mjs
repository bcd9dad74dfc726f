// What the threads of the lock tests run, under the scheduler or freely.
import { Arena, LockTimeoutError, Mutexes, PAYLOAD, ReadWriteLocks } from '../dist/index.js';

export const LOCKS = 2;
// Each lock guards two words that a whole write leaves equal.
export const FIRST = 0;
export const SECOND = 1;
export const REPAIRS = 2;

export function open({ arena, cell, fair, timeoutMs = 100 }) {
  const { lease } = Arena.attach(arena);
  const locks = new (fair ? ReadWriteLocks : Mutexes)(lease, cell, LOCKS, timeoutMs, (index) => {
    const data = locks.dataOf(index);
    Atomics.add(lease.words, data + REPAIRS, 1);
    Atomics.store(lease.words, data + SECOND, Atomics.load(lease.words, data + FIRST));
  });
  return { lease, locks };
}

/** A new arena with locks in it, in a form that `open` takes in any thread. */
export function create(fair, tuning = {}) {
  const arena = new Arena({ maxBytes: 1 << 20, tuning });
  const { lease } = arena;
  lease.enter();
  const cell = lease.tryAllocateZeroed(PAYLOAD + 1) + PAYLOAD;
  const shared = { arena: arena.handle, cell, fair };
  open(shared).locks.initialize();
  lease.release();
  return { arena, shared };
}

function readWhole(words, data) {
  const first = Atomics.load(words, data + FIRST);
  if (Atomics.load(words, data + SECOND) !== first) throw new Error('Saw half a write');
  return first;
}

function increment({ lease, locks }, index) {
  const data = locks.dataOf(index);
  const next = readWhole(lease.words, data) + 1;
  Atomics.store(lease.words, data + FIRST, next);
  Atomics.store(lease.words, data + SECOND, next);
}

export const calls = {
  write(opened) {
    opened.locks.lock(0);
    increment(opened, 0);
    opened.locks.unlock(0);
  },

  writeBoth(opened) {
    opened.locks.lock(1);
    try {
      calls.write(opened);
      increment(opened, 1);
    } finally {
      opened.locks.unlock(1);
    }
  },

  read({ lease, locks }) {
    locks.lockRead(0);
    const value = readWhole(lease.words, locks.dataOf(0));
    locks.unlockRead();
    return value;
  },
};

export function play({ shared, script, dead }, thread) {
  const opened = open(shared);
  thread.quietly(() => opened.lease.enter());
  for (const call of script) {
    try {
      if (call === 'recover') Arena.attach(shared.arena).recover(dead ?? thread.threadIds[0]);
      else calls[call](opened);
      thread.log.push(call);
    } catch (error) {
      if (!(error instanceof LockTimeoutError)) throw error;
      thread.log.push('timed out');
    }
  }
  if (performance.now() > 0) thread.log.push('late');
  thread.quietly(() => opened.lease.release());
}
