import { blocksOf } from '@threadhash/collection';
import { expect, test } from 'vitest';
import { HopscotchMap, HopscotchSet } from '../dist/index.js';
import { range } from './spy';

/** The addresses that `work` reads without `Atomics`. */
function plainReadsOf(lease, work) {
  const view = lease.cover();
  const addresses = new Set<number>();
  const watched = new Proxy(view, {
    get(_, key) {
      addresses.add(Number(String(key)));
      return view[key];
    },
  });
  const real = {
    load: Atomics.load,
    store: Atomics.store,
    compareExchange: Atomics.compareExchange,
  };
  for (const name in real) Atomics[name] = (_, ...rest) => real[name](view, ...rest);
  lease.words = watched;
  try {
    work();
  } finally {
    Object.assign(Atomics, real);
    lease.words = view;
  }
  return addresses;
}

// Checking a timestamp after plain reads would pass every other test here, and fail on ARM.
test.each([
  ['an int32 set', () => new HopscotchSet({ key: 'int32', seed: 1 })],
  ['a map of wide values', () => new HopscotchMap({ key: 'int32', value: 'number', seed: 1 })],
  [
    'a map of equal hashes',
    () => new HopscotchMap({ key: 'int32', value: 'int32', hash: () => 0 }),
  ],
])('lookups in %s read plainly no word that a writer changes', (_, make) => {
  const table = make();
  const keys = range(60);
  const put = (key, value) => (table.set ? table.set(key, value) : table.add(key));
  table.reserve(200);
  for (const key of keys) put(key, 1);
  const { lease } = table.arena;
  const owned = [];
  blocksOf(table, (block) => owned.push(...range(lease.lengthOf(block), block)));

  const read = plainReadsOf(lease, () => {
    for (const key of range(120)) table.has(key) && table.get?.(key);
    expect([...table.entries()]).toHaveLength(keys.length);
  });

  const before = lease.words.slice();
  for (const key of keys.slice(0, 12)) put(key, 2 ** 30 + 1).delete(key + 12);
  const changed = owned.filter((address) => lease.words[address] !== before[address]);
  expect(changed.length).toBeGreaterThan(12);
  expect(owned.some((address) => read.has(address))).toBe(true);
  expect(changed.filter((address) => read.has(address))).toEqual([]);
});
