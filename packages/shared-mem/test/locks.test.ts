import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { afterEach, describe, expect, test } from 'vitest';
import { LockTimeoutError, Mutexes, PAYLOAD } from '../dist/index.js';
import { leaveHalfWritten, queueLength, startTicketsAt } from './lock-internals';
import { calls, create, FIRST, LOCKS, open, REPAIRS } from './lock-programs.mjs';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

const PATIENT = 60_000;
const workers = [];
afterEach(() => Promise.all(workers.splice(0).map((worker) => worker.terminate())));

const newLog = () => new Int32Array(new SharedArrayBuffer(64));
const namesIn = (log) => [...log.subarray(1, 1 + log[0])];
const until = (condition) => expect.poll(condition, { interval: 2, timeout: PATIENT }).toBe(true);

function start(shared, job, { timeoutMs = PATIENT, log = newLog(), ...rest } = {}) {
  const worker = new Worker(new URL('./lock-worker.mjs', import.meta.url), {
    workerData: { shared: { ...shared, timeoutMs }, job, log, ...rest },
  });
  workers.push(worker);
  const said = once(worker, 'message').then(([message]) => message);
  return { worker, id: worker.threadId, said };
}

async function holder(shared, job = 'holdWrite') {
  const started = start(shared, job);
  await started.said;
  return started;
}

async function enqueue(arena, shared, job, options) {
  const before = queueLength(arena);
  const started = start(shared, job, options);
  await until(() => queueLength(arena) > before);
  return started;
}

function timeoutOf(action) {
  try {
    action();
  } catch (error) {
    expect(error).toBeInstanceOf(LockTimeoutError);
    return error;
  }
  throw new Error('The lock was granted');
}

describe.each([
  ['a mutex', false],
  ['a read/write lock', true],
])('%s', (_, fair) => {
  test('loses no write among workers that park or spin, across the wrap of tickets', async () => {
    const { shared } = create(fair);
    startTicketsAt(shared, 2 ** 31 - 10);
    const log = newLog();
    const hammers = [true, true, false].map((mayPark) =>
      start(shared, 'hammer', { log, name: 3, mayPark }),
    );
    for (const { said } of hammers) expect(await said).toBe('done');
    const { lease, locks } = open(shared);
    expect(lease.words[locks.dataOf(0) + FIRST]).toBe(60_000);
  });

  test('names its holder in the time-out, and is repaired once after recovery', async () => {
    const { arena, shared } = create(fair);
    const { worker, id } = await holder(shared);
    const opened = open({ ...shared, timeoutMs: 30 });
    const began = performance.now();
    const error = timeoutOf(() => calls.write(opened));
    expect(performance.now() - began).toBeGreaterThanOrEqual(30);
    expect(error).toMatchObject({ name: 'LockTimeoutError', owner: id, timeoutMs: 30 });
    expect(error.message).toContain(`recover(${id})`);
    expect(opened.locks.tryLock(0)).toBe(false);

    await worker.terminate();
    for (let round = 0; round < 2; round++) {
      arena.recover(id);
      calls.writeBoth(opened);
    }
    const repairsOf = (index) => opened.lease.words[opened.locks.dataOf(index) + REPAIRS];
    expect([repairsOf(0), repairsOf(1)]).toEqual([1, 0]);
  });

  test('times out where a thread may not park', async () => {
    const { shared } = create(fair);
    await holder(shared);
    const { said } = start(shared, 'write', { timeoutMs: 20, mayPark: false });
    expect(await said).toBe('LockTimeoutError');
  });

  test('stays with a live holder when another thread is recovered', async () => {
    const { arena, shared } = create(fair);
    const finished = start(shared, 'write');
    await once(finished.worker, 'exit');
    const { id } = await holder(shared);
    arena.recover(finished.id);
    expect(timeoutOf(() => open({ ...shared, timeoutMs: 0 }).locks.lock(0)).owner).toBe(id);
  });

  test('goes to a thread that waits for ever, once a watched holder exits', async () => {
    const { arena, shared } = create(fair);
    const { worker } = await holder(shared);
    arena.watch(worker);
    const { said } = start(shared, 'write', { timeoutMs: Infinity });
    expect(await Promise.race([said, sleep(150, 'waiting')])).toBe('waiting');
    await worker.terminate();
    expect(await said).toBe('done');
  });

  test('goes to a waiter although the watcher has dropped the arena', async () => {
    async function watchAndDrop() {
      const { arena, shared } = create(fair);
      const { worker } = await holder(shared);
      arena.watch(worker);
      return { worker, said: start(shared, 'write').said, dropped: new WeakRef(arena) };
    }
    const { worker, said, dropped } = await watchAndDrop();
    await until(() => {
      collectGarbage();
      return dropped.deref() === undefined;
    });
    await worker.terminate();
    expect(await said).toBe('done');
  });

  test('is abandoned when its holder yields, so that nobody waits for an idle slot', async () => {
    const { shared } = create(fair);
    const { lease, locks } = open(shared);
    locks.lock(0);
    expect(await start(shared, 'write').said).toBe('done');
    expect(lease.words[locks.dataOf(0) + REPAIRS]).toBe(1);
  });

  test('is abandoned when its holder turns to another array, where recovery would miss it', () => {
    const { shared } = create(fair);
    const { lease, locks } = open({ ...shared, timeoutMs: 0 });
    lease.enter();
    const other = open({ ...shared, cell: lease.tryAllocateZeroed(PAYLOAD + 1) + PAYLOAD });
    other.locks.initialize();
    locks.lock(0);
    calls.write(other);
    locks.lock(0);
    expect(lease.words[locks.dataOf(0) + REPAIRS]).toBe(1);
  });

  test('leaves nothing to abandon after calls that end well', () => {
    const opened = open(create(fair).shared);
    const { lease, locks } = opened;
    calls.writeBoth(opened);
    if (fair) calls.read(opened);
    expect([locks.tryLock(0), locks.tryLock(0)]).toEqual([true, false]);
    locks.unlock(0);
    expect(lease.locking).toBe(0);
  });

  test('lets a parked thread pin no garbage for long', async () => {
    const { arena, shared } = create(fair, { retireBatch: 1 });
    const { lease } = arena;
    leaveHalfWritten(shared);
    // The block is to be born in a later era than the dead holder's.
    lease.enter();
    lease.retire(lease.allocate(4));
    lease.reclaim();
    const block = lease.allocate(50_000);
    const alone = arena.stats().bytesInUse;
    start(shared, 'write');
    // Once the worker holds a slot, this thread needs another.
    await until(() => {
      lease.enter();
      return arena.stats().bytesInUse > alone;
    });
    await sleep(50);
    lease.enter();
    lease.retire(block);
    await until(() => arena.stats().bytesInUse < 100_000);
  });
});

test('a repair that throws leaves the lock for the next thread to repair', async () => {
  const { arena, shared } = create(false);
  const { worker, id } = await holder(shared);
  await worker.terminate();
  arena.recover(id);
  const failing = new Mutexes(arena.lease, shared.cell, LOCKS, 0, () => {
    throw new Error('No repair');
  });
  expect(() => failing.lock(0)).toThrow('No repair');
  const { lease, locks } = open(shared);
  expect(locks.tryLock(0)).toBe(true);
  expect(lease.words[locks.dataOf(0) + REPAIRS]).toBe(1);
});

describe('a read/write lock', () => {
  test('admits a reader beside a reader, and a writer once a dead one is recovered', async () => {
    const { arena, shared } = create(true);
    const { worker, id } = await holder(shared, 'holdRead');
    const opened = open({ ...shared, timeoutMs: 10 });
    expect(timeoutOf(() => calls.write(opened)).owner).toBe(id);
    expect(opened.locks.tryLock(0)).toBe(false);
    expect(calls.read(opened)).toBe(0);
    await worker.terminate();
    arena.recover(id);
    calls.write(opened);
    expect(calls.read(opened)).toBe(1);
  });

  test('admits a writer when a reader yields without unlocking', async () => {
    const { shared } = create(true);
    open(shared).locks.lockRead(0);
    expect(await start(shared, 'write').said).toBe('done');
  });

  test('grants tryLock after the only waiter has timed out', () => {
    const { locks } = open({ ...create(true).shared, timeoutMs: 0 });
    locks.lock(0);
    timeoutOf(() => locks.lock(0));
    locks.unlock(0);
    expect(locks.tryLock(0)).toBe(true);
  });

  test('admits no further reader once a writer waits', async () => {
    const { shared } = create(true);
    await holder(shared, 'holdRead');
    const writer = start(shared, 'write');
    const opened = open({ ...shared, timeoutMs: 0 });
    const blocker = () => {
      try {
        calls.read(opened);
        return undefined;
      } catch (error) {
        return error.owner;
      }
    };
    await until(() => blocker() === writer.id);
  });

  test.each([0, 2 ** 31 - 2, -2])('serves threads in order from ticket %i', async (ticket) => {
    const { arena, shared } = create(true);
    startTicketsAt(shared, ticket);
    const { worker } = await holder(shared);
    arena.watch(worker);
    const log = newLog();
    const queue = [];
    for (const [name, job] of ['read', 'write', 'read', 'write', 'write'].entries()) {
      queue.push(await enqueue(arena, shared, job, { log, name }));
    }
    await worker.terminate();
    await Promise.all(queue.map(({ said }) => said));
    expect(namesIn(log)).toEqual([0, 1, 2, 3, 4]);
  });

  test('passes over a waiter that timed out, and a dead one once it is recovered', async () => {
    const { arena, shared } = create(true);
    const first = await holder(shared);
    const log = newLog();
    const dead = await enqueue(arena, shared, 'write', { log, name: 1 });
    const impatient = open({ ...shared, timeoutMs: 5 });
    expect(timeoutOf(() => calls.write(impatient)).owner).toBe(first.id);
    const last = await enqueue(arena, shared, 'read', { log, name: 2 });
    await dead.worker.terminate();
    await first.worker.terminate();
    arena.recover(first.id);
    expect(timeoutOf(() => calls.read(impatient)).owner).toBe(last.id);
    expect(namesIn(log)).toEqual([]);
    arena.recover(dead.id);
    expect(await last.said).toBe('done');
    expect(namesIn(log)).toEqual([2]);
    calls.write(impatient);
    expect(calls.read(impatient)).toBe(1);
  });
});
