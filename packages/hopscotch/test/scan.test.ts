import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { HopscotchMap, HopscotchSet } from '../dist/index.js';
import { range } from './spy';

/** A second copy of the code shares nothing but the table, so it can write in the middle of a call. */
const other = createRequire(import.meta.url)('../dist/index.cjs');

/** Runs `work`, and `interruption` before one of its atomic loads. False if it made too few. */
function interruptedAt(step, work, interruption) {
  const real = Atomics.load;
  let loads = 0;
  Atomics.load = (words, address) => {
    if (loads++ === step) interruption();
    return real(words, address);
  };
  try {
    work();
  } finally {
    Atomics.load = real;
  }
  return loads > step;
}

const KEYS = range(30);
const staying = KEYS.filter((key) => key % 3 === 0);
const passing = KEYS.filter((key) => key % 3 !== 0);

test.each([
  ['a set', HopscotchSet, other.HopscotchSet, {}],
  ['a map', HopscotchMap, other.HopscotchMap, { value: 'int32' }],
])('a scan of %s gives no key twice while keys trade slots', (_, Table, OtherTable, options) => {
  const put = (table, key) => (table.set ? table.set(key, key) : table.add(key));
  for (const seed of range(3)) {
    const table = new Table({ ...options, key: 'int32', capacity: KEYS.length, seed });
    const writer = OtherTable.attach(table.handle);
    // Two keys at a time, so that no segment shrinks.
    const trade = (step) => {
      for (const [index, key] of passing.entries()) {
        const partner = passing[(index + 1 + step) % passing.length];
        writer.deleteMany([key, partner]);
        put(put(writer, key), partner);
      }
    };
    for (const key of KEYS) put(table, key);
    let entries = [];
    const read = () => (entries = [...table.entries()]);
    let step = 0;
    for (; interruptedAt(step, read, () => trade(step)); step++) {
      const keys = entries.map(([key]) => key);
      expect(new Set(keys).size, `seed ${seed}, load ${step}`).toBe(keys.length);
      expect(keys).toEqual(expect.arrayContaining(staying));
      expect(entries.map(([, value]) => value)).toEqual(keys);
    }
    expect(step).toBeGreaterThan(KEYS.length);
  }
});
