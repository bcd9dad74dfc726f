import { deepStrictEqual } from 'node:assert';
import { inspect, isDeepStrictEqual } from 'node:util';
import { structured } from '@threadhash/codecs';
import { Arena, FlatMap } from '@threadhash/flat';
import { expect, onTestFinished, test, vi } from 'vitest';
import { SharedCache } from '../dist/index.js';
import { assertTidy } from './support.mjs';

const pair = {
  size: 2,
  encode: (numbers) => Uint8Array.from(numbers),
  decode: (bytes) => [...new Uint8Array(bytes.buffer)],
};
const NUMBERS = [0, 1, -1, 0.5, NaN, -Infinity, 2 ** 31, -(2 ** 31), 2 ** 53];
const STRINGS = ['', '\0', '\b', 'é', '語😀', '\ud800', '1', 'long '.repeat(200)];
const KEY_TYPES = [
  ['int32', [0, -1, 2 ** 31 - 1], [2 ** 31, 0.5, '1']],
  ['uint32', [0, 2 ** 32 - 1], [-1, 2 ** 32]],
  ['number', NUMBERS, [1n]],
  ['int64', [0n, -(2n ** 63n)], [2n ** 63n, 1]],
  ['uint64', [0n, 2n ** 64n - 1n], [-1n]],
  ['string', STRINGS, [1, undefined]],
  ['bytes', [[], [0], [8, 255]].map(pair.encode), ['a', [1]]],
  [
    'primitive',
    [undefined, null, true, false, 1n, -(7n ** 99n), ...NUMBERS, ...STRINGS],
    [{}, Symbol()],
  ],
  [
    pair,
    [
      [0, 0],
      [8, 255],
    ],
    [[1]],
  ],
];
const VALUE_TYPES = [
  ...KEY_TYPES,
  ['number', [-0], []],
  ['json', [null, '語', { a: [1] }], [undefined, new Map()]],
  [structured, [new Map([[1n, new Date(2)]]), undefined], [() => {}]],
];

function errorOf(action) {
  try {
    action();
  } catch (error) {
    return String(error);
  }
}

test.each(KEY_TYPES)(
  'keys of type %s behave as in a table, and can be evicted',
  (key, keys, bad) => {
    const cache = new SharedCache({ key, maxEntries: keys.length });
    for (const [index, each] of keys.entries()) cache.set(each, index);
    expect(keys.map((each) => cache.get(each))).toEqual([...keys.keys()]);
    for (const each of bad) {
      expect(() => cache.set(each, 0)).toThrow();
      expect(errorOf(() => cache.set(each, 0))).toBe(
        errorOf(() => new FlatMap({ key }).set(each, 0)),
      );
      expect([cache.get(each), cache.has(each), cache.delete(each)]).toEqual([
        undefined,
        false,
        false,
      ]);
    }
    const one = new SharedCache({ key, maxEntries: 1 });
    for (const each of keys) one.set(each, 0);
    expect(keys.filter((each) => one.has(each))).toEqual(keys.slice(-1));
    expect(one.stats().evictions).toBe(keys.length - 1);
  },
);

test.each(VALUE_TYPES)('values of type %s behave as in a table', async (value, values, bad) => {
  const cache = new SharedCache({ value, maxEntries: 100 });
  for (const [index, each] of values.entries()) {
    deepStrictEqual(cache.set('key', each).get('key'), each);
    deepStrictEqual(cache.set('key', each, { ttlMs: 1e6 }).get('key'), each);
    deepStrictEqual(await cache.fetch(index, () => each), each);
    deepStrictEqual(await cache.fetch(index, expect.unreachable), each);
  }
  for (const each of bad) {
    expect(() => cache.set('key', each)).toThrow();
    expect(errorOf(() => cache.set('key', each))).toBe(
      errorOf(() => new FlatMap({ value }).set(0, each)),
    );
    deepStrictEqual(cache.get('key'), values.at(-1));
  }
});

test('delete and clear remove entries, and stats counts the calls of get', () => {
  const cache = new SharedCache({ maxEntries: 10 });
  cache.set('a', 1).set('b', 2).set('b', 3);
  expect([cache.size, cache.get('b'), cache.get('c'), cache.has('a')]).toEqual([
    2,
    3,
    undefined,
    true,
  ]);
  expect([cache.delete('a'), cache.delete('a'), cache.size]).toEqual([true, false, 1]);
  cache.clear();
  expect(SharedCache.attach(cache.handle).get('b')).toBeUndefined();
  expect(cache.stats()).toMatchObject({ size: 0, hits: 1, misses: 2, evictions: 0 });
  assertTidy(cache);
});

test.each([
  [undefined, 'needs a bound'],
  [{ ttlMs: 5 }, 'needs a bound'],
  [100, 'takes an object of options'],
  [{ max: 5 }, 'no option "max"'],
  [{ maxEntries: 0 }, 'maxEntries must be a number from 1'],
  [{ maxEntries: 1.5 }, 'maxEntries must be an integer'],
  [{ maxSize: '1mb' }, 'maxSize must be a number'],
  [{ maxEntries: 1, ttlMs: 0 }, 'ttlMs must be more than 0'],
  [{ maxEntries: 1, loadTimeoutMs: NaN }, 'loadTimeoutMs must be a number'],
  [{ maxEntries: 1, key: 'json' }, 'The key type must be one of'],
])('the options %o are refused', (options, message) => {
  expect(() => new SharedCache(options)).toThrow(message);
});

test('the options of a write are checked before anything is stored', () => {
  const cache = new SharedCache({ maxEntries: 1 });
  expect(() => cache.set(1, 1, { ttl: 5 })).toThrow('no option "ttl"');
  expect(() => cache.set(1, 1, 5)).toThrow('takes an object of options');
  expect(() => cache.set(1, 1, { ttlMs: -1 })).toThrow(RangeError);
  expect(cache.size).toBe(0);
});

test('attach takes a posted handle and its codecs, and says what else it got', () => {
  const cache = new SharedCache({ maxEntries: 1, value: pair }).set('a', [1, 2]);
  const handle = structuredClone(cache.handle);
  class Pairs extends SharedCache {}
  for (const attached of [
    Pairs.attach(handle, { value: pair }),
    new Pairs(handle, { value: pair }),
  ]) {
    expect([attached instanceof Pairs, attached.get('a')]).toEqual([true, [1, 2]]);
  }
  expect(() => SharedCache.attach(handle)).toThrow('has a value codec');
  expect(() => SharedCache.attach(handle, { value: 'bytes' })).toThrow("'codec(2)'");
  expect(() => SharedCache.attach(handle, { maxEntries: 5 })).toThrow('no option "maxEntries"');
  expect(() => SharedCache.attach(new FlatMap().handle)).toThrow("takes a cache's handle");
  expect(() => SharedCache.attach({ ...handle, cacheLayout: 99 })).toThrow('layout version 99');
});

test('caches in one arena keep apart', () => {
  const arena = new Arena({ maxBytes: 1 << 20 });
  const caches = [1, 2].map((n) => new SharedCache({ maxEntries: 1, arena }).set('key', n));
  expect(caches.map((cache) => cache.get('key'))).toEqual([1, 2]);
});

test('assertions compare caches by their live entries, in any order', () => {
  const cacheOf = (...entries) => {
    const cache = new SharedCache({ maxEntries: 5, key: pair, value: 'json' });
    for (const [n, value] of entries) cache.set([n, n], { value });
    return cache;
  };
  const cache = cacheOf([1, 'a'], [2, 'b']);
  deepStrictEqual(cache, cacheOf([2, 'b'], [1, 'a']));
  expect(cache).toEqual(cacheOf([2, 'b'], [1, 'a']));
  for (const other of [cacheOf(), cacheOf([1, 'a'], [2, 'c']), cacheOf([1, 'a'], [3, 'b'])]) {
    expect(isDeepStrictEqual(cache, other)).toBe(false);
    expect(cache).not.toEqual(other);
  }
  expect(JSON.stringify(cache)).toBe('{}');
});

test('console.log shows the live entries, which does not count as a use of them', () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const cache = new SharedCache({ maxEntries: 2, key: pair }).set([1, 2], 'a');
  cache.set([3, 4], 'expired', { ttlMs: 1 }).fetch([5, 6], () => new Promise(() => {}));
  vi.advanceTimersByTime(1);
  expect(inspect(cache)).toBe("SharedCache(1) { [ 1, 2 ] => 'a' }");
  cache.set([7, 8], 'b').set([9, 9], 'c');
  expect([cache.has([1, 2]), cache.stats().hits]).toEqual([false, 0]);
  expect(inspect(cache, { maxArrayLength: 0 })).toBe('SharedCache(2) { ... 2 more items }');
});

test("a cache can be shown although its key codec writes to the cache's arena", () => {
  const log = new FlatMap({ value: 'string' });
  const key = {
    encode: (n) => Uint8Array.of(n),
    decode(bytes) {
      log.set('decoded', `${bytes}`).release();
      return bytes[0];
    },
  };
  const cache = new SharedCache({ maxEntries: 2, key, arena: log.arena }).set(7, 'seven');
  expect(inspect(cache)).toContain("7 => 'seven'");
});
