import { deepStrictEqual } from 'node:assert';
import { FlatMap, HashView } from '@threadhash/flat';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { openParts, SharedCache } from '../dist/index.js';
import { assertTidy, FULL, randomFrom, range, SEED } from './support.mjs';

afterEach(() => vi.useRealTimers());

const presentOf = (cache, keys) => keys.filter((key) => cache.has(key));

test('a full cache evicts the oldest entry that was not read, and an overwrite evicts none', () => {
  const cache = new SharedCache({ maxEntries: 3 });
  cache.set('a', 1).set('b', 2).set('c', 3).get('a');
  cache.set('d', 4).set('c', 5);
  expect(presentOf(cache, [...'abcd'])).toEqual([...'acd']);
  expect(cache.stats()).toMatchObject({ size: 3, evictions: 1 });
});

test('maxSize counts the bytes of keys and values', () => {
  const fitting = (options, entryAt) => {
    const cache = new SharedCache({ maxSize: 1000, ...options });
    for (const n of range(300, 100)) cache.set(...entryAt(n));
    assertTidy(cache);
    return cache.size;
  };
  expect(fitting({}, (n) => [`${n}`, 'é'.repeat(97)])).toBe(10);
  expect(fitting({}, (n) => [n, '語'.repeat(46)])).toBe(10);
  expect(fitting({ key: 'int32', value: 'bytes' }, (n) => [n, new Uint8Array(46)])).toBe(20);
  expect(fitting({ key: 'int32', value: 'json' }, (n) => [n, { a: 'b'.repeat(8) }])).toBe(50);
  expect(fitting({}, (n) => [`${n}`, ''])).toBe(125);
  expect(fitting({ maxEntries: 7 }, (n) => [n, n])).toBe(7);
});

test('an entry larger than the cache is refused, and evicts nothing', () => {
  const cache = new SharedCache({ maxSize: 100 }).set('a', 'old').set('b', 'other');
  expect(() => cache.set('a', 'x'.repeat(100))).toThrow(/101 bytes is too large.*maxSize = 100/);
  expect([cache.get('a'), cache.size]).toEqual(['old', 2]);
  expect(cache.set('a', 'x'.repeat(99)).size).toBe(1);
  const tight = new SharedCache({ maxEntries: 5, maxBytes: 1 << 20 }).set('a', 'old');
  expect(() => tight.set('b', 'x'.repeat(1 << 20))).toThrow(/too large.*maxBytes/);
  expect(() => tight.set('k'.repeat(600_000), '')).toThrow(/too large.*half of maxBytes/);
  expect(tight.size).toBe(1);
});

test('a write makes room when the arena is full', async () => {
  const cache = new SharedCache({ maxEntries: 1e6, maxBytes: 2 << 20 });
  const random = randomFrom(SEED);
  for (const n of range(4000)) {
    const value = 'v'.repeat(random() < 0.01 ? 50_000 : 2000 * random());
    if (n % 4) cache.set(n, value);
    else await cache.fetch(n, () => value);
    if (cache.get(n) !== value) throw new Error(`Key ${n} was not stored`);
  }
  expect(cache.stats().evictions).toBeGreaterThan(2000);
  expect(cache.size).toBeGreaterThan(300);
  assertTidy(cache);
});

test('an entry expires at its time, and a write starts the time again', () => {
  vi.useFakeTimers();
  const cache = new SharedCache({ maxEntries: 10, ttlMs: 100 });
  cache.set('usual', 1).set('short', 2, { ttlMs: 10 }).set('lasting', 3, { ttlMs: Infinity });
  cache.set('renewed', 4).set('deleted', 5).set('unread', 6);
  vi.advanceTimersByTime(99);
  expect([cache.get('usual'), cache.get('short')]).toEqual([1, undefined]);
  cache.set('renewed', 7);
  vi.advanceTimersByTime(1);
  expect([cache.has('usual'), cache.delete('deleted'), cache.size]).toEqual([false, false, 2]);
  expect([cache.get('renewed'), cache.get('lasting')]).toEqual([7, 3]);
  expect(cache.stats()).toMatchObject({ evictions: 0, expirations: 3 });
  expect(vi.getTimerCount()).toBe(0);
  assertTidy(cache);
});

test.each([{ maxEntries: 3000 }, { maxSize: 3000 * 16 }])(
  'every expired entry goes before any live one, with %o',
  (bound) => {
    vi.useFakeTimers();
    const cache = new SharedCache(bound);
    const isBrief = (n) => n % 97 === 96;
    for (const n of range(3000)) cache.set(n, n, { ttlMs: isBrief(n) ? 10 : 1e6 });
    const brief = range(3000).filter(isBrief);
    for (const n of brief) cache.get(n);
    vi.advanceTimersByTime(10);
    for (const n of brief) cache.set(-n, n);
    expect(cache.stats()).toMatchObject({ size: 3000, evictions: 0, expirations: brief.length });
  },
);

test('any calls give the last value written or none, and keep the bounds', () => {
  vi.useFakeTimers();
  const call = fc.tuple(
    fc.constantFrom('set', 'set', 'set', 'brief', 'get', 'delete', 'wait'),
    fc.nat(60),
    fc.nat(90),
  );
  const calls = fc.array(call, { maxLength: 300, size: 'max' });
  const bounds = fc.record({
    maxEntries: fc.integer({ min: 1, max: 50 }),
    maxSize: fc.constantFrom(undefined, 100, 1500),
  });
  const property = fc.property(bounds, calls, (bound, all) => {
    const cache = new SharedCache({ ...bound, maxBytes: 1 << 20 });
    const written = new Map();
    for (const [name, key, length] of all) {
      const value = 'v'.repeat(length);
      if (name === 'wait') vi.advanceTimersByTime(length);
      else if (name === 'delete') cache.delete(key) && written.delete(key);
      else if (name !== 'get') {
        const ttlMs = name === 'brief' ? 100 : Infinity;
        written.set(key, { value, expiry: Date.now() + ttlMs });
        deepStrictEqual(cache.set(key, value, { ttlMs }).get(key), value);
      } else if (cache.has(key)) {
        deepStrictEqual(
          [cache.get(key), Date.now() < written.get(key).expiry],
          [written.get(key).value, true],
        );
      }
    }
    deepStrictEqual(cache.size, presentOf(cache, range(61)).length);
    assertTidy(cache);
  });
  fc.assert(property, { seed: SEED, numRuns: FULL ? 300 : 40 });
});

test('hits on a hot key do not write to shared memory', () => {
  const cache = new SharedCache({ maxEntries: 10, ttlMs: 1e6 }).set('hot', 1);
  const { buffers, entries } = cache.handle;
  const all = [entries.arena.memory.buffer, ...Object.values(buffers)];
  const picture = () => Buffer.concat(all.map((buffer) => new Uint8Array(buffer)));
  cache.get('hot');
  const before = picture();
  for (let n = 0; n < 1000; n++) cache.get('hot');
  expect(picture().equals(before)).toBe(true);
  expect(cache.stats().hits).toBe(1001);
});

test('evicting an entry spares another whose key has the same hash', () => {
  const cache = new SharedCache({ maxEntries: 2, seed: SEED });
  const view = new HashView(FlatMap.attach(cache.handle.entries));
  const seen = new Map();
  let second = 0;
  for (; !seen.has(view.hashOf(`${second}`)); second++) seen.set(view.hashOf(`${second}`), second);
  const twins = [`${seen.get(view.hashOf(`${second}`))}`, `${second}`];
  for (const kept of twins) {
    cache.clear();
    for (const key of twins) cache.set(key, 'value');
    cache.get(kept);
    expect(presentOf(cache.set('other', ''), twins)).toEqual([kept]);
    assertTidy(cache);
  }
});

test('one write does not sweep the whole of a large cache in which every entry was read', () => {
  const keys = range(100_000);
  const cache = new SharedCache({ maxEntries: keys.length, key: 'int32' });
  for (const key of keys) cache.set(key, 0).get(key);
  const { marks } = openParts(cache.handle, {}).store.frames;
  expect(cache.set(-1, 0).has(-1)).toBe(true);
  expect(marks.filter(Boolean).length).toBeGreaterThan(30_000);
  assertTidy(cache);
});

test('where every entry has credit, a write evicts the poorest of the next few hundred', () => {
  const keys = range(2000);
  const cache = new SharedCache({ maxEntries: keys.length, key: 'int32' });
  for (const key of keys) cache.set(key, 0);
  const { standings } = openParts(cache.handle, {}).store.frames;
  // The first word of the history is the reward, without which credit is void.
  new Int32Array(cache.handle.buffers.history)[0] = 15;
  standings.fill(9).fill(5, 100, 101).fill(1, 1000, 1001);
  cache.set(-1, 0);
  expect(keys.filter((key) => !cache.has(key))).toEqual([100]);
});
