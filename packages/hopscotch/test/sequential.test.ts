import { auditAtRest } from '@threadhash/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { OutOfMemoryError, SequentialHopscotchSet } from '../dist/index.js';
import { range } from './spy';

const seed = 1;
const int32Set = (options = {}) => new SequentialHopscotchSet({ key: 'int32', seed, ...options });
const countIn = (set, keys) => set.hasMany(keys).reduce((sum, found) => sum + found, 0);

test.each([
  ['int32', {}, Number],
  ['int32', { hash: () => 0 }, Number],
  ['int64', { maxLoad: 1 }, BigInt],
  ['string', { maxLoad: 0.99 }, String],
])('a set of %s with %o behaves as a Set', (key, options, spell) => {
  const steps = fc.array(fc.tuple(fc.nat(9), fc.nat(120)), { maxLength: 500, size: 'max' });
  const behaves = fc.property(steps, fc.nat(), (calls, seed) => {
    const set = new SequentialHopscotchSet({ key, seed, maxBytes: 1 << 18, ...options });
    const model = new Set();
    for (const [choice, n] of calls) {
      const item = spell(n);
      expect(choice < 6 ? !set.tryAdd(item) : set.delete(item)).toBe(model.delete(item));
      if (choice < 6) model.add(item);
    }
    expect([...set].sort()).toEqual([...model].sort());
    expect(set.size).toBe(model.size);
    auditAtRest([set]);
  });
  fc.assert(behaves, { seed, numRuns: 25 });
});

// At full load the last free slots lie beyond any neighbourhood, and displacement brings them in.
test.each([0.99, 1])('it fills to load %f without growing, and churns there', (maxLoad) => {
  const count = Math.floor(maxLoad * 2 ** 18);
  const set = int32Set({ capacity: count, maxLoad });
  set.addMany(range(count));
  for (const key of range(300)) expect(set.delete(key) && set.tryAdd(key + count)).toBe(true);
  expect(set.stats().capacity).toBe(count);
  expect(set.stats().bytesInUse / count).toBeLessThan(8.3);
  expect(countIn(set, range(count, 300))).toBe(count);
  expect(countIn(set, range(count, -count + 300))).toBe(0);
});

test('a key present throughout is yielded once while the table grows', () => {
  const set = int32Set();
  set.addMany(range(300));
  const seen = [];
  for (const key of set) {
    if (key < 300) set.addMany(range(20, 300 + 20 * seen.push(key)));
  }
  expect(seen.sort((a, b) => a - b)).toEqual(range(300));
});

test('a full table loses nothing, and clear gives its memory back', () => {
  const set = int32Set({ maxBytes: 1 << 16 });
  expect(() => set.addMany(range(1 << 16))).toThrow(OutOfMemoryError);
  expect(countIn(set, range(set.size + 1))).toBe(set.size);
  expect(set.delete(0) && set.tryAdd(-1)).toBe(true);
  set.clear();
  expect(set.stats().bytesInUse).toBeLessThan(2000);
  auditAtRest([set]);
});

test('it cannot be attached', () => {
  expect(() => SequentialHopscotchSet.attach(int32Set().handle)).toThrow(/Use HopscotchSet/);
});
