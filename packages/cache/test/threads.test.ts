import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { expect, onTestFinished, test } from 'vitest';
import { SharedCache } from '../dist/index.js';
import { assertTidy, census, FULL, range } from './support.mjs';

const newCounts = (length = 2) => new Int32Array(new SharedArrayBuffer(4 * length));

/** `first` is the worker's first message. */
function start(cache, job, data = {}) {
  const workerData = { job, handle: cache.handle, ...data };
  const worker = new Worker(new URL('./worker.mjs', import.meta.url), { workerData });
  onTestFinished(() => worker.terminate());
  const exited = once(worker, 'exit');
  return { worker, exited, first: once(worker, 'message').then(([message]) => message) };
}

async function afterCalls(counts, calls, meanwhile = () => {}) {
  for (const goal = counts[1] + calls; Atomics.load(counts, 1) < goal; await sleep(1)) meanwhile();
}

test('each value is loaded once among all threads, and their counts add up', async () => {
  const cache = new SharedCache({ maxEntries: 1000, loadTimeoutMs: Infinity });
  const counts = newCounts(300);
  const threads = range(3).map(() => start(cache, 'fetchAll', { counts }));
  const results = await Promise.all(threads.map(({ first }) => first));
  await Promise.all(threads.map(({ exited }) => exited));
  expect([...counts]).toEqual(Array(300).fill(1));
  expect(results).toEqual(Array(3).fill(range(300).map((key) => cache.get(key))));
  const { hits, misses } = cache.stats();
  expect(hits + misses).toBe(4 * 300);
});

test('a worker stays alive while it waits for a load', async () => {
  const cache = new SharedCache({ maxEntries: 1, loadTimeoutMs: Infinity });
  const load = async () => {
    while (cache.stats().misses < 2) await sleep(5);
    return sleep(30, 'from the main thread');
  };
  cache.fetch(0, load);
  const { first } = start(cache, 'fetchAll', { counts: newCounts(1) });
  expect(await first).toEqual(['from the main thread']);
});

test.each([
  ['watch', Infinity],
  ['recover', Infinity],
  ['a timeout', 200],
])('a waiter takes over from a killed loader, after %s', async (means, loadTimeoutMs) => {
  const cache = new SharedCache({ maxEntries: 1, loadTimeoutMs });
  const { worker, first } = start(cache, 'hang');
  const id = worker.threadId;
  if (means === 'watch') cache.watch(worker);
  await first;
  const waiter = cache.fetch('key', () => 'taken over');
  await worker.terminate();
  if (means === 'recover') cache.recover(id);
  expect([await waiter, cache.get('key')]).toEqual(['taken over', 'taken over']);
});

test('a key that is being overwritten is never absent', async () => {
  const cache = new SharedCache({ maxEntries: 1 }).set('key', 0);
  await start(cache, 'overwrite').first;
  for (let last = 0; last < 5000; ) {
    const value = cache.get('key');
    if (!(value >= last)) throw new Error(`Read ${value} after ${last}`);
    last = value;
  }
  expect(cache.stats().evictions).toBe(0);
});

const BOUNDS = [{ maxEntries: 2 }, { maxEntries: 100, maxSize: 4000 }];

test.each(BOUNDS)('the bounds %o hold to within the writes in flight', async (bounds) => {
  const cache = new SharedCache(bounds);
  const counts = newCounts();
  const threads = range(3).map(() =>
    start(cache, 'churn', { counts, keys: 3 * bounds.maxEntries }),
  );
  await Promise.all(threads.map(({ first }) => first));
  let largest = 0;
  const watching = afterCalls(counts, FULL ? 50_000 : 4000, () => {
    largest = Math.max(largest, cache.size);
  });
  await Promise.race([watching, ...threads.map(({ exited }) => exited)]);
  Atomics.store(counts, 0, 1);
  await Promise.all(threads.map(({ exited }) => exited));
  expect(largest).toBeLessThanOrEqual(bounds.maxEntries + threads.length);
  assertTidy(cache);
});

test.each([true, false])(
  'the bounds do not drift as kills add up, with watch: %s',
  async (watches) => {
    const cache = new SharedCache({ maxEntries: 40, maxSize: 2000, loadTimeoutMs: 5 });
    const counts = newCounts();
    const rounds = Number(process.env.THREADHASH_KILL_ROUNDS ?? (FULL ? 10 : 2));
    for (const round of range(rounds)) {
      const threads = range(2).map(() => start(cache, 'churn', { counts, keys: 100 }));
      if (watches) for (const { worker } of threads) cache.watch(worker);
      await Promise.all(threads.map(({ first }) => first));
      await Promise.race([afterCalls(counts, 500 + round), ...threads.map(({ exited }) => exited)]);
      await Promise.all(threads.map(({ worker }) => worker.terminate()));
      expect(range(100).filter((key) => cache.has(key)).length).toBeLessThanOrEqual(42);
    }
    for (const [length, fitting] of [
      [2, 40],
      [92, 20],
    ]) {
      const keys = range(200, 1000 * length);
      for (const key of keys) await cache.fetch(key, () => 'v'.repeat(length));
      expect([cache.size, keys.filter((key) => cache.has(key)).length]).toEqual([fitting, fitting]);
    }
    cache.clear();
    expect(census(cache)).toMatchObject({ records: 0, frames: 0, total: 0, totalBytes: 0 });
  },
);

test('while a blocked thread holds a full arena, writes are dropped and leave no stale value', async () => {
  const cache = new SharedCache({ maxEntries: 1e5, maxBytes: 2 << 20 });
  const value = 'v'.repeat(2000);
  for (let key = 0; cache.stats().evictions === 0; key += 20) {
    for (const each of range(20, key)) cache.set(each, value);
  }
  cache.set('key', 'old');
  const before = cache.size;
  const counts = newCounts();
  const { first, exited } = start(cache, 'block', { counts });
  await first;
  const large = 'w'.repeat(200_000);
  expect(cache.set('key', large).get('key')).toBeUndefined();
  expect(await cache.fetch('key', () => large)).toBe(large);
  // With a key this long, there is no room for the load's marker either.
  expect(await cache.fetch(large, () => 'small')).toBe('small');
  expect(cache.stats().dropped).toBe(3);
  for (const key of range(60)) SharedCache.attach(cache.handle).set(`more ${key}`, large);
  expect(cache.size).toBeGreaterThan(0.8 * before);
  Atomics.store(counts, 0, 1);
  Atomics.notify(counts, 0);
  await exited;
  expect(cache.set('key', large).get('key')).toBe(large);
});
