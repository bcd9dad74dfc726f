// What the kernel adds to the conformance suite's batches: long runs, repeats, and the scratch space.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena, FlatMap, FlatSet, OutOfMemoryError, slices } from '../dist/index.js';

const COUNTS = { key: 'string', value: 'int32' };

/** The words, with a space after each. A word may be a string or its bytes. */
function sliced(words) {
  const pieces = words.map((word) => Buffer.from(word));
  const ends = new Int32Array(words.length);
  let at = 0;
  const starts = Int32Array.from(pieces, ({ length }, index) => {
    ends[index] = at + length;
    at += length + 1;
    return ends[index] - length;
  });
  return slices(Buffer.concat(pieces.flatMap((piece) => [piece, Buffer.from(' ')])), starts, ends);
}

function counted(words, by = 1) {
  const counts = new Map();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + by);
  return counts;
}

/** Mostly a few hot words, of every length around those that the tally and the pages take. */
function prose(length, seed) {
  const rare = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 5 }),
    fc.nat(14).map((zeros) => '\0'.repeat(zeros)),
    fc.integer({ min: 240, max: 260 }).map((long) => 'x'.repeat(long)),
  );
  const hot = fc.nat(40).map((n) => 'abcdefghijklm'.slice(0, n % 14) + 'é'.repeat(n % 3));
  const word = fc.oneof({ arbitrary: hot, weight: 5 }, rare);
  return fc.sample(word, { numRuns: length, seed, unbiased: true });
}

test.each([
  ['int32', 1, 70_000],
  ['uint32', 3, 3000],
  ['number', 4096, 3000],
  ['primitive', 5000, 3000],
  ['int32', -2, 3000],
])('repeats among slices are counted as single calls would: %s, by %d', (value, by, length) => {
  const words = prose(length, by);
  const map = new FlatMap({ key: 'string', value, pageEntries: 8, seed: 1 });
  map.incrementMany(sliced(words), by);
  const expected = counted(words, by);
  expect(new Map(map)).toEqual(expected);
  expect(map.size).toBe(expected.size);
});

test('a bad slice stops a count with every earlier repeat made, and no later one', () => {
  const words = prose(3000, 1);
  for (const bad of [0, 1, 1500, 2999]) {
    const map = new FlatMap(COUNTS);
    const given = words.map((word, index) => (index === bad || index === 2999 ? [0xff] : word));
    expect(() => map.incrementMany(sliced(given))).toThrow(`slice ${bad},`);
    expect(new Map(map)).toEqual(counted(words.slice(0, bad)));
  }
});

test('a sum that overflows at a repeat stops the count at that repeat', () => {
  const words = Array.from({ length: 3000 }, (_, index) => (index % 2 ? 'hot' : `${index % 100}`));
  const map = new FlatMap([['hot', 2 ** 31 - 11]], COUNTS);
  expect(() => map.incrementMany(sliced(words))).toThrow(RangeError);
  expect(new Map(map)).toEqual(counted(words.slice(0, 21)).set('hot', 2 ** 31 - 1));
});

test('an arena that fills during a count leaves a prefix of the slices counted', () => {
  const words = Array.from({ length: 20_000 }, (_, index) => (index % 2 ? 'hot' : `${index}`));
  const map = new FlatMap({ ...COUNTS, maxBytes: 2 ** 16, seed: 1 });
  expect(() => map.incrementMany(sliced(words))).toThrow(OutOfMemoryError);
  expect(new Map(map)).toEqual(counted(words.slice(0, 2 * (map.size - 1))));
});

test.each([2 ** 16, 2 ** 24])('a key is the same in every form, in an arena of %d', (maxBytes) => {
  const texts = ['a', 'é', '€', '😀'].flatMap((unit) =>
    [27, 28, 29, 63, 64, 65, 247, 248, 249].map((bytes) => {
      const size = Buffer.byteLength(unit);
      return '-'.repeat(bytes % size) + unit.repeat(bytes / size);
    }),
  );
  const forms = [(keys) => keys, sliced, (keys) => keys.values()];
  for (const form of forms) {
    const set = new FlatSet({ key: 'string', maxBytes });
    expect(set.addMany(form(texts))).toBe(texts.length);
    for (const other of forms) expect(set.addMany(other(texts))).toBe(0);
    expect(new Set(set)).toEqual(new Set(texts));
  }
});

test('halves of a surrogate pair in neighbouring strings stay two keys', () => {
  const keys = ['a', 'b', 'c', 'd\ud83d', '\ude00e'].map((key) => key.padStart(20, 'x'));
  keys[4] = '\ude00'.padEnd(20, 'y');
  const set = new FlatSet({ key: 'string' });
  set.addMany(keys);
  expect(new Set(set)).toEqual(new Set(keys));
});

test('getters that use the arena, or release it, do not disturb a batch', () => {
  const arena = new Arena();
  const [map, other] = [0, 1].map(() => new FlatMap({ ...COUNTS, arena }));
  const words = prose(600, 2);
  const meddling = new Proxy(words, {
    get(target, name) {
      other.incrementMany(['one', 'two']);
      other.keys().next();
      other.release();
      return target[name];
    },
  });
  map.incrementMany(meddling);
  expect(new Map(map)).toEqual(counted(words));
});
