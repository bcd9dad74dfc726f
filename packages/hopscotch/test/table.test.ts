import { blocksOf } from '@threadhash/collection';
import { auditAtRest } from '@threadhash/testkit';
import { describe, expect, test } from 'vitest';
import { seedWords, unpermute } from '../../collection/src/data/hash';
import { Arena, HopscotchMap, HopscotchSet, OutOfMemoryError } from '../dist/index.js';
import { FIRST_TIMESTAMP, TIMESTAMP, WORN_TIMESTAMP } from '../src/segment';
import { callsOf, range } from './spy';

const seed = 1;
const int32Set = (options = {}) => new HopscotchSet({ key: 'int32', seed, ...options });
const countIn = (table, keys) => table.hasMany(keys).reduce((sum, found) => sum + found, 0);
const loadsPerLookup = (set, keys) => callsOf('load', () => set.hasMany(keys)).length / keys.length;

describe('density', () => {
  test.each([
    ['capacity', 2000, 0.9],
    ['capacity', 100_000, 0.9],
    ['reserve', 70_000, 0.9],
    ['reserve', 50_000, 0.99],
  ])('with %s, %i int32 keys at load %f take 12 bytes each or fewer', (how, count, maxLoad) => {
    const set = int32Set({ maxLoad, capacity: how === 'capacity' ? count : 0 });
    if (how === 'reserve') set.reserve(count);
    const { capacity } = set.stats();
    expect(set.addMany(range(count))).toBe(count);
    expect(set.stats().capacity).toBe(capacity);
    expect(capacity).toBeGreaterThanOrEqual(count);
    expect(capacity).toBeLessThan(1.01 * count);
    expect(set.stats().bytesInUse / count).toBeLessThanOrEqual(12);
    expect(countIn(set, range(2 * count))).toBe(count);
  });

  test('a table churned at 95% load keeps its keys, its size in bytes and its short lookups', () => {
    const count = 20_000;
    const set = int32Set({ maxLoad: 0.95, capacity: count });
    set.addMany(range(count));
    for (const key of range(5 * count)) set.add(key + count).delete(key);
    const keys = range(count, 5 * count);
    expect([...set].sort((a, b) => a - b)).toEqual(keys);
    expect(set.stats().bytesInUse / count).toBeLessThanOrEqual(12);
    expect(loadsPerLookup(set, keys)).toBeLessThan(6);
    auditAtRest([set]);
  });

  test('a capacity that fits maxBytes at 12 bytes a key is granted', () => {
    const set = int32Set({ capacity: 100_000, maxBytes: 1_300_000 });
    expect(set.stats().capacity).toBeGreaterThanOrEqual(100_000);
    expect(set.addMany(range(100_000))).toBe(100_000);
  });
});

describe('awkward keys', () => {
  test('hashes at the ends of each half, zero among them, are keys like any other', () => {
    const keys = [0, 1, -1, 2 ** 31 - 1, -(2 ** 31)].map((hash) =>
      unpermute(hash, ...seedWords(seed)),
    );
    const set = int32Set();
    expect(countIn(set, keys)).toBe(0);
    set.addMany([...keys, ...range(2000)]);
    for (const key of range(2000)) set.delete(key);
    expect(new Set(set)).toEqual(new Set(keys));
    expect(keys.filter((key) => set.delete(key))).toEqual(keys);
  });

  test('deleting in iteration order shrinks the table, and never crowds the survivors', () => {
    const set = int32Set();
    set.addMany(range(40_000));
    const full = set.stats();
    const keys = [...set];
    for (const [index, key] of keys.slice(0, -400).entries()) {
      set.delete(key);
      if (index % 97 === 0)
        expect(loadsPerLookup(set, keys.slice(index, index + 99))).toBeLessThan(9);
    }
    expect([...set]).toEqual(keys.slice(-400));
    expect(set.stats().capacity).toBeLessThan(full.capacity / 15);
    expect(set.stats().bytesInUse).toBeLessThan(full.bytesInUse / 15);
    set.clear();
    expect(set.stats().capacity).toBe(int32Set().stats().capacity);
  });

  test('keys copied in the order of a table with the same seed stay cheap to find', () => {
    const keys = [...new HopscotchSet(range(30_000), { key: 'int32', seed })];
    const copy = new HopscotchSet(keys, { key: 'int32', seed });
    expect([...copy]).toEqual(keys);
    expect(loadsPerLookup(copy, keys)).toBeLessThan(40);
    expect(copy.stats().bytesInUse / keys.length).toBeLessThan(40);
  });

  test('a constant hash takes memory in proportion to the keys, and gives it back', () => {
    const map = new HopscotchMap({ key: 'int32', value: 'number', hash: () => 7, seed });
    for (const key of range(1200)) map.set(key, key / 3);
    for (const key of range(1200)) map.set(key + 1200, key / 7).delete(key);
    expect(new Map(map)).toEqual(new Map(range(1200).map((key) => [key + 1200, key / 7])));
    const { bytesInUse } = map.stats();
    expect(bytesInUse / map.size).toBeLessThan(120);
    for (const key of range(1190, 1200)) map.delete(key);
    expect(map.stats().bytesInUse).toBeLessThan(bytesInUse / 8);
    auditAtRest([map]);
  });
});

describe('a full arena', () => {
  test.each(range(6).map((step) => 20_000 + 9000 * step))(
    'of %i bytes loses no key, and takes back each one that is deleted',
    (maxBytes) => {
      const set = int32Set({ maxBytes, splitAbove: 64 });
      expect(() => set.addMany(range(maxBytes))).toThrow(OutOfMemoryError);
      const keys = range(set.size);
      expect(countIn(set, range(maxBytes))).toBe(keys.length);
      for (const key of keys) expect(set.delete(key) && set.tryAdd(key)).toBe(true);
      for (const key of [...set].slice(0, keys.length >> 1)) set.delete(key);
      expect(set.addMany(range(keys.length >> 3, maxBytes))).toBe(keys.length >> 3);
      auditAtRest([set]);
    },
  );

  test('refuses a reserve that it cannot meet, and gives back what that took', () => {
    const set = int32Set({ maxBytes: 1 << 20 });
    set.addMany(range(100));
    expect(() => set.reserve(115_000)).toThrow(OutOfMemoryError);
    expect(countIn(set, range(200))).toBe(100);
    expect(set.stats().bytesInUse).toBeLessThan(10_000);
    auditAtRest([set]);
  });
});

describe('timestamps', () => {
  /** A map with one key, and the address of its segment's timestamp. */
  function watched(arena) {
    const map = new HopscotchMap({ key: 'int32', value: 'number', arena, seed }).set(0, 0.1);
    const blocks = new Set();
    blocksOf(map, (block) => blocks.add(block + TIMESTAMP));
    const [at] = callsOf('load', () => map.get(0)).findLast(([address]) => blocks.has(address));
    return { map, at };
  }

  test('start just below zero, so that every test crosses that wrap', () => {
    const arena = new Arena();
    const { map, at } = watched(arena);
    expect(arena.lease.words[at]).toBe(FIRST_TIMESTAMP);
    map.set(0, 1 / 3).set(0, 1 / 7);
    expect(arena.lease.words[at]).toBeGreaterThan(0);
  });

  test('cross the signed wrap', () => {
    const arena = new Arena();
    const { map, at } = watched(arena);
    arena.lease.words[at] = 2 ** 31 - 2;
    map.set(0, 1 / 3);
    expect(arena.lease.words[at]).toBe(2 - 2 ** 31);
    expect([...map]).toEqual([[0, 1 / 3]]);
  });

  test('that are worn get their segment rebuilt before they can repeat', () => {
    const arena = new Arena();
    const { map, at } = watched(arena);
    arena.lease.words[at] = WORN_TIMESTAMP - 2;
    map.set(0, 1 / 3);
    expect(callsOf('load', () => expect(map.get(0)).toBe(1 / 3))).not.toContainEqual([at]);
  });
});

test.each([
  [{ maxLoad: 90 }, /maxLoad must be a number from 0.1 to 1/],
  [{ maxLoad: Number.NaN }, /maxLoad/],
  [{ locks: 12 }, /locks must be a power of two/],
  [{ splitAbove: 0 }, /splitAbove/],
])('the option %o is refused', (options, message) => {
  expect(() => new HopscotchSet(options)).toThrow(message);
});

test.each([2, 4096])('a table with %i locks grows and shrinks', (locks) => {
  const set = int32Set({ locks, splitAbove: 4 });
  set.addMany(range(3000));
  for (const key of range(2990)) set.delete(key);
  expect(new Set(set)).toEqual(new Set(range(10, 2990)));
  expect(set.stats().capacity).toBeLessThan(300);
  auditAtRest([set]);
});
