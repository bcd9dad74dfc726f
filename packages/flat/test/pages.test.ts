import { blocksOf } from '@threadhash/collection';
import { Arena as AnyArena } from '@threadhash/shared-mem';
import { auditAtRest } from '@threadhash/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena, FlatMap, FlatSet, OutOfMemoryError } from '../dist/index.js';

const range = (length) => Array.from({ length }, (_, index) => index);

/** Calls `add` with 0, 1, 2 … until the arena is full, and returns how many fitted. */
function fill(add) {
  for (let count = 0; ; count++) {
    try {
      add(count);
    } catch (error) {
      if (error instanceof OutOfMemoryError) return count;
      throw error;
    }
  }
}

const KEYS = {
  int32: (n) => n - 50,
  int64: (n) => BigInt(n) * -77_777_777_777n,
  primitive: (n) => [`${n}`, n / 8, BigInt(n), `\ud800${n}`, `${n}`.padEnd(300)][n % 5],
};
const VALUES = {
  uint32: (n) => 2 ** 32 - 1 - n,
  // On both sides of the largest and smallest numbers that lie in a slot.
  number: (n) => [2 ** 30 - 1, 2 ** 30, -(2 ** 30), -(2 ** 30) - 1, -0, 0.5][n % 6],
  int64: (n) => [2n ** 30n - 1n, 2n ** 30n, -(2n ** 30n), -1n, 2n ** 32n][n % 5],
  uint64: (n) => [0n, 2n ** 30n, 2n ** 64n - 1n][n % 3],
  primitive: (n) => [n, null, `${n}`, n + 0.5][n % 4],
};

test('any run of sets and deletes leaves what a Map would hold, and no stray block', () => {
  const runs = fc.array(fc.tuple(fc.boolean(), fc.nat(300), fc.nat(150)), { maxLength: 12 });
  const types = [KEYS, VALUES].map((kinds) => fc.constantFrom(...Object.keys(kinds)));
  const property = fc.property(...types, fc.nat(20), runs, (key, value, size, steps) => {
    const arena = new Arena({ maxBytes: 2 ** 23, tuning: { poison: true, retireBatch: 2 } });
    const map = new FlatMap({ key, value, arena, pageEntries: size + 1, seed: size });
    const model = new Map();
    for (const [isSet, first, count] of steps) {
      for (const n of range(count)) {
        const each = KEYS[key](first + n);
        if (!isSet) expect(map.delete(each)).toBe(model.delete(each));
        else for (const table of [map, model]) table.set(each, VALUES[value](n));
      }
    }
    expect(new Map(map)).toEqual(model);
    expect([map.size, [...map].length]).toEqual([model.size, model.size]);
    auditAtRest([map]);
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('clear gives back an arena that filled up in the middle of a doubling', () => {
  for (const seed of range(8)) {
    const set = new FlatSet({ key: 'string', maxBytes: 2 ** 16, seed });
    const count = fill((n) => set.add(`${n}`));
    set.clear();
    expect(set.stats().bytesInUse).toBeLessThan(2 ** 13);
    expect(fill((n) => set.add(`${n}`))).toBeGreaterThan(0.9 * count);
  }
});

test('one batch that deletes every key shrinks the table', () => {
  const set = new FlatSet({ key: 'int32', seed: 1 });
  const keys = Int32Array.from(range(100_000));
  set.addMany(keys);
  const full = set.stats();
  expect(set.deleteMany(keys)).toBe(keys.length);
  expect(set.stats().bytesInUse).toBeLessThan(full.bytesInUse / 20);
});

test("the package's Arena suits a flat table, and a plain one is refused with the remedy", () => {
  const arena = new Arena({ maxBytes: 2 ** 20 });
  expect(new FlatSet([1], { arena }).arena).toBeInstanceOf(Arena);
  expect(AnyArena.attach(arena.handle)).toBeInstanceOf(Arena);
  const plain = new AnyArena();
  expect(() => new FlatSet({ arena: plain })).toThrow(/needs an arena in WebAssembly.*backing/);
  expect(() => new Arena(null)).toThrow(/takes an object of options/);
});

test.each([0, 1.5, 5000, '8'])('pageEntries: %j is refused', (pageEntries) => {
  expect(() => new FlatSet({ pageEntries })).toThrow(/pageEntries must be/);
});

// A hash that favoured some pages would make those long.
test.each([
  ['string', (n) => `${n}`],
  ['string', (n) => `${'x'.repeat(40)}${n}`.padEnd(80, 'y')],
  ['string', (n) => n.toString(2).padStart(300, '0')],
  ['uint64', (n) => BigInt(n) << 32n],
  ['number', (n) => n],
  ['int32', (n) => n << 16],
])('keys of type %s in progression spread evenly over the pages', (key, keyOf) => {
  const set = new FlatSet(range(2 ** 13).map(keyOf), { key, seed: 1, pageEntries: 64 });
  const lengths = [];
  blocksOf(set, (block) => lengths.push(set.arena.lease.lengthOf(block)));
  const pages = lengths.filter((length) => length > 100 && length < 10_000).sort((a, b) => a - b);
  expect(pages.length).toBeGreaterThanOrEqual(128);
  expect(pages.at(-1) / pages[pages.length >> 1]).toBeLessThan(4);
});
