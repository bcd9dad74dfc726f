import { auditAtRest } from '@threadhash/testkit';
import { Arena, OutOfMemoryError, SpineMap, SpineSet } from '@threadhash/wf-spine';
import { expect, test } from 'vitest';
import { digest, extras } from './digests.mjs';
import { cells, range } from './table';

const ascending = (keys) => [...keys].sort((a, b) => a - b);

test.each([
  { rootSize: 1 },
  { rootSize: 48 },
  { spineSize: 512 },
  { spineSize: '16' },
  { maxFailCount: -1 },
  { fastPathAttempts: 0.5 },
])('%o is refused by name', (options) => {
  expect(() => new SpineSet(options)).toThrow(Object.keys(options)[0]);
});

test('an empty table commits 64 KiB or less, and takes little of a shared arena', () => {
  expect(new SpineMap().stats().bytesCommitted).toBeLessThanOrEqual(65_536);
  const arena = new Arena();
  for (const _ of range(1000)) new SpineMap({ arena });
  expect(arena.stats().bytesInUse).toBeLessThan(1000 * 512);
});

test('the root follows capacity, unless it is given', () => {
  expect(cells(new SpineSet({ capacity: 50_000 }))).toBe(65_536);
  expect(cells(new SpineSet({ capacity: 50_000, rootSize: 8 }))).toBe(8);
});

test.each([2, 8, 32, 256])('spines of %i cells reach every bit of a key', (spineSize) => {
  // Equal hashes, and keys that differ in their first bit, their last, or one between.
  const keys = [0, ...range(32).map((bit) => 1 << bit)];
  const set = new SpineSet(keys, { key: 'int32', hash: () => 0, rootSize: 4, spineSize });
  expect(ascending(set)).toEqual(ascending(keys));
  expect(keys.every((key) => set.delete(key))).toBe(true);
  expect(cells(set)).toBe(4);
  auditAtRest([set]);
});

test.each(['int32', 'uint32'])('a set of %s keeps its keys in the cells', (key) => {
  const keys = [2 ** 31 - 1, key === 'int32' ? -1 : 2 ** 32 - 1, ...range(3000)];
  const [packed, boxed] = [32, 16].map(
    (rootSize) => new SpineSet(keys, { key, rootSize, seed: 1 }),
  );
  for (const set of [packed, boxed]) expect(ascending(set)).toEqual(ascending(keys));
  const bytesBesideSpines = (set) => set.stats().bytesInUse - (cells(set) / 15) * 80;
  expect(bytesBesideSpines(boxed)).toBeGreaterThan(16 * keys.length);
  expect(bytesBesideSpines(packed)).toBeLessThan(4096);
  auditAtRest([packed]);
});

test('digests that differ in one byte get a cell each, whatever their hash', () => {
  const digests = range(20).map((at) => digest(at));
  const map = new SpineMap({ ...extras, value: 'int32', rootSize: 2, spineSize: 16 });
  map.setMany(digests, range(20));
  expect(map.getMany(digests)).toEqual(range(20));
  expect(map.has(new Uint8Array(20))).toBe(false);
  // A spine for each four bits, nearly to the end of the hash and the five words.
  expect(cells(map)).toBeGreaterThan(15 * 40);
});

test.each([16, 32])('after churn a root of %i has the spines of a fresh table', (rootSize) => {
  const options = { key: 'int32', seed: 1, rootSize };
  const set = new SpineSet(range(1000), options);
  for (const key of range(20_000)) {
    set.add(key + 1000);
    set.delete(key);
  }
  expect(cells(set)).toBe(cells(new SpineSet(range(1000, 20_000), options)));
});

test('reserve expands ahead of need, and clear takes that back', () => {
  const set = new SpineSet(range(10), { key: 'int32', rootSize: 16 });
  set.reserve(20_000);
  expect(cells(set)).toBeGreaterThanOrEqual(20_000);
  expect(ascending(set)).toEqual(range(10));
  set.clear();
  expect(cells(set)).toBe(16);
  auditAtRest([set]);
});

test('a packed set tells apart keys whose hashes nearly agree', () => {
  // Among so many, some pairs share all but one bit, and some differ only in the root's bits.
  const evens = Int32Array.from(range(150_000), (n) => 2 * n);
  const set = new SpineSet(evens, { key: 'int32', seed: 1, rootSize: 32 });
  expect(set.hasMany(evens).indexOf(0)).toBe(-1);
  expect(set.hasMany(evens.map((key) => key + 1)).indexOf(1)).toBe(-1);
  expect(Int32Array.from(set).sort().join()).toBe(evens.join());
});

test('keys of two words that share the built-in hash part in their second', () => {
  // So many that about five pairs share all 32 bits.
  const keys = range(200_000).map((n) => n / 7);
  const set = new SpineSet(keys, { key: 'number', seed: 1 });
  expect(set.size).toBe(keys.length);
  expect(set.hasMany(keys).indexOf(0)).toBe(-1);
});

test('strings of one hash share a node, and need no spine', () => {
  const words = range(300).map((n) => `word number ${n}`);
  const map = new SpineMap({ key: 'string', value: 'int32', hash: () => 0, rootSize: 4 });
  map.setMany(words, range(300));
  for (const word of words.slice(0, 100)) map.delete(word);
  expect(map.getMany(words)).toEqual([...Array(100), ...range(200, 100)]);
  expect(cells(map)).toBe(4);
  auditAtRest([map]);
});

test('a reserve that runs out of memory gives its spines back', () => {
  const arena = new Arena({ maxBytes: 1 << 18 });
  const ballast = new SpineSet([new Uint8Array(220_000)], { key: 'bytes', arena });
  const set = new SpineSet(range(100), { key: 'int32', arena, rootSize: 2 });
  const before = cells(set);
  expect(() => set.reserve(10_000)).toThrow(OutOfMemoryError);
  expect(cells(set)).toBe(before);
  expect(set.addMany(range(400))).toBe(300);
  auditAtRest([set, ballast]);
});

test('an insertion that runs out of memory halfway down gives its spines back', () => {
  // The last byte parts these two, after 22 spines of a kilobyte each.
  const options = { ...extras, rootSize: 256, spineSize: 256 };
  const arena = new Arena({ maxBytes: 1 << 16 });
  const ballast = new SpineSet([new Uint8Array(44_000)], { key: 'bytes', arena });
  const set = new SpineSet([digest(19, 1)], { ...options, arena });
  expect(() => set.add(digest(19, 2))).toThrow(OutOfMemoryError);
  expect(cells(set)).toBe(256);
  expect(set.tryAdd(digest(0))).toBe(true);
  auditAtRest([set, ballast]);
});
