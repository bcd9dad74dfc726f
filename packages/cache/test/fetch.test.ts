import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { SharedCache } from '../dist/index.js';
import { assertTidy, census, range } from './support.mjs';

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

const newCache = (options = {}) =>
  new SharedCache({ maxEntries: 10, loadTimeoutMs: Infinity, ...options });

/** A fetch whose loader, once it runs, waits for `resolve` or `reject`. */
function slowFetch(cache, key, options = undefined) {
  const call = { ran: false };
  const loading = new Promise((resolve, reject) => Object.assign(call, { resolve, reject }));
  const load = () => {
    call.ran = true;
    return loading;
  };
  return Object.assign(call, { result: cache.fetch(key, load, options) });
}

test('callers that miss one key share one load, which readers do not see', async () => {
  const cache = newCache({ value: 'json' });
  const calls = range(5).map(() => slowFetch(cache, 'key'));
  expect([cache.has('key'), cache.get('key'), cache.size]).toEqual([false, undefined, 0]);
  calls[0].resolve({ when: new Date(0) });
  const stored = { when: '1970-01-01T00:00:00.000Z' };
  expect(await Promise.all(calls.map(({ result }) => result))).toEqual(Array(5).fill(stored));
  expect(calls.filter(({ ran }) => ran).length).toBe(1);
  expect(await cache.fetch('key', expect.unreachable)).toEqual(stored);
  expect(cache.stats()).toMatchObject({ hits: 1, misses: 6 });
  assertTidy(cache);
});

test.each([
  ['rejects', (call) => call.reject(new Error('down')), 'down'],
  ['gives a value outside the type', (call) => call.resolve({}), "of type 'primitive'"],
  ['gives too large a value', (call) => call.resolve('x'.repeat(100)), 'too large'],
])('a loader that %s fails its own call, and one waiter takes over', async (_, fail, message) => {
  const cache = newCache({ maxSize: 100 });
  const first = slowFetch(cache, 'key');
  const load = vi.fn(async (key) => `${key}!`);
  const waiters = range(3).map(() => cache.fetch('key', load));
  fail(first);
  await expect(first.result).rejects.toThrow(message);
  expect(await Promise.all(waiters)).toEqual(Array(3).fill('key!'));
  expect(load.mock.calls).toEqual([['key']]);
  assertTidy(cache);
});

test('each failure wakes one waiter of a thread, even with an attach for each call', async () => {
  const { handle } = newCache();
  const listens = vi.spyOn(Atomics, 'or');
  const order = [];
  const calls = range(50).map((n) =>
    SharedCache.attach(handle).fetch('key', async () => {
      order.push(n);
      await new Promise(setImmediate);
      throw n;
    }),
  );
  expect((await Promise.allSettled(calls)).map(({ reason }) => reason)).toEqual(range(50));
  expect(order).toEqual(range(50));
  const bells = listens.mock.calls.filter(([words]) => words.buffer === handle.buffers.bells);
  expect(bells.length).toBeLessThan(3 * 50);
});

test('waiters that leave, or hang in their own loaders, hold up none behind them', async () => {
  vi.useFakeTimers();
  const cache = newCache({ loadTimeoutMs: 100 });
  const abort = new AbortController();
  const calls = range(5).map((n) => slowFetch(cache, 1, { signal: n % 2 ? abort.signal : null }));
  const namesake = range(2).map(() => slowFetch(cache, '1'));
  namesake[0].resolve('text');
  abort.abort(new Error('enough'));
  for (const n of [1, 3]) await expect(calls[n].result).rejects.toThrow('enough');
  expect(await namesake[1].result).toBe('text');
  await vi.advanceTimersByTimeAsync(200);
  expect(calls.map(({ ran }) => ran)).toEqual([true, false, true, false, true]);
});

test('a set during a load wins, and every caller gets its value', async () => {
  const cache = newCache();
  const [loader, waiter] = range(2).map(() => slowFetch(cache, 'key'));
  cache.set('key', 'set');
  expect(await waiter.result).toBe('set');
  loader.resolve('loaded');
  expect([await loader.result, cache.get('key')]).toEqual(['set', 'set']);
  assertTidy(cache);
});

test.each(['delete', 'clear'])(
  '%s during a load wins, also against a later load',
  async (method) => {
    const cache = newCache();
    const [loader, waiter] = range(2).map(() => slowFetch(cache, 'key'));
    cache[method]('key');
    await expect.poll(() => waiter.ran, { interval: 1 }).toBe(true);
    loader.resolve('stale');
    expect([await loader.result, cache.has('key')]).toEqual(['stale', false]);
    waiter.resolve('fresh');
    expect([await waiter.result, cache.get('key')]).toEqual(['fresh', 'fresh']);
    assertTidy(cache);
  },
);

test('a load outlasts any number of evictions', async () => {
  const cache = newCache({ maxEntries: 1 });
  const loader = slowFetch(cache, 'key');
  for (const n of range(200)) cache.set(n, n);
  const waiter = cache.fetch('key', expect.unreachable);
  loader.resolve('value');
  expect(await waiter).toBe('value');
});

test('a waiter takes over after loadTimeoutMs, and the first loader to finish fills the cache', async () => {
  vi.useFakeTimers();
  const cache = newCache({ loadTimeoutMs: 5000 });
  const [first, second] = range(2).map(() => slowFetch(cache, 'key'));
  await vi.advanceTimersByTimeAsync(4999);
  expect(second.ran).toBe(false);
  await vi.advanceTimersByTimeAsync(1);
  expect(second.ran).toBe(true);
  first.resolve('first');
  await first.result;
  second.resolve('second');
  expect([await second.result, cache.get('key')]).toEqual(['first', 'first']);
  expect(vi.getTimerCount()).toBe(0);
  assertTidy(cache);
});

test("an entry's time starts when its load ends", async () => {
  vi.useFakeTimers();
  const cache = newCache();
  const loader = slowFetch(cache, 'key', { ttlMs: 10 });
  vi.advanceTimersByTime(50);
  loader.resolve('old');
  await loader.result;
  vi.advanceTimersByTime(9);
  expect(await cache.fetch('key', () => 'new')).toBe('old');
  vi.advanceTimersByTime(1);
  expect(await cache.fetch('key', () => 'new')).toBe('new');
});

test('a signal rejects its own call, and the load goes on for the others', async () => {
  const cache = newCache();
  const abort = new AbortController();
  const { signal } = abort;
  const [loader, leaver] = range(2).map(() => slowFetch(cache, 'key', { signal }));
  const stayer = cache.fetch('key', expect.unreachable);
  abort.abort(new Error('enough'));
  await expect(loader.result).rejects.toThrow('enough');
  await expect(leaver.result).rejects.toThrow('enough');
  loader.resolve('value');
  expect([await stayer, leaver.ran]).toEqual(['value', false]);
  await expect(cache.fetch('other', expect.unreachable, { signal })).rejects.toThrow('enough');
  assertTidy(cache);
});

test('a waiter polls where there is no Atomics.waitAsync', async () => {
  vi.spyOn(Atomics, 'waitAsync', 'get').mockReturnValue(undefined);
  const cache = newCache();
  const calls = range(2).map(() => cache.fetch('key', () => sleep(20, Math.random())));
  expect(await calls[1]).toBe(await calls[0]);
});

test('a key of bytes may be reused during its load', async () => {
  const cache = newCache({ key: 'bytes' });
  const key = Uint8Array.of(1);
  const loader = slowFetch(cache, key);
  key[0] = 2;
  loader.resolve('one');
  await loader.result;
  expect([cache.get(Uint8Array.of(1)), cache.has(key)]).toEqual(['one', false]);
});

test('a waiter that takes over loads the key that it was given, though its bytes were reused', async () => {
  const cache = newCache({ key: 'bytes', maxSize: Infinity });
  const first = slowFetch(cache, Uint8Array.of(1));
  const key = Uint8Array.of(1);
  const waiter = cache.fetch(key, ([byte]) => `value of ${byte}`, { signal: null });
  key[0] = 2;
  first.reject(new Error('down'));
  await expect(first.result).rejects.toThrow('down');
  expect(await waiter).toBe('value of 1');
});

test('later loads sweep away one that never ended', async () => {
  vi.useFakeTimers();
  const cache = newCache({ loadTimeoutMs: 100 });
  slowFetch(cache, 'forgotten');
  vi.advanceTimersByTime(61_000);
  expect(census(cache).records).toBe(1);
  for (const n of range(1024)) await cache.fetch(n, String);
  assertTidy(cache);
});

test.each([
  [['key', 'value'], 'takes a function'],
  [[{}, String], "A key of type 'primitive'"],
  [['key', String, { signal: {} }], 'must be an AbortSignal'],
  [['key', String, { ttl: 1 }], 'no option "ttl"'],
])('fetch(...%o) rejects', (args, message) =>
  expect(newCache().fetch(...args)).rejects.toThrow(message),
);
