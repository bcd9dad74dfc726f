import { deepStrictEqual, equal, ok } from 'node:assert/strict';
import { range } from '../random';
import type { Untyped } from '../tables/load';
import { ascending, type Checks, type Context, INT32_MAP } from './context';

const STAYING = 200;

function setOf({ newSet }: Context, keys: number[]): Untyped {
  const set = newSet({ key: 'int32' });
  set.addMany(keys);
  return set;
}

export const iterationChecks: Checks = {
  'iterators and forEach have the shapes of the built-in ones'({ newSet, newMap }) {
    const pairs = [
      [newSet().add('k'), new Set(['k'])],
      [newMap().set('k', 'v'), new Map([['k', 'v']])],
    ];
    for (const [table, builtIn] of pairs) {
      for (const method of ['keys', 'values', 'entries', Symbol.iterator]) {
        const iterator = table[method]();
        equal(iterator[Symbol.iterator](), iterator);
        deepStrictEqual([...iterator], [...builtIn[method]()]);
        deepStrictEqual(iterator.next(), { value: undefined, done: true });
      }
      const seen: unknown[][] = [];
      table.forEach(function (this: unknown, value: unknown, key: unknown, owner: unknown) {
        seen.push([this, key, value, owner === table]);
      }, 'this');
      deepStrictEqual(seen, [['this', ...[...builtIn.entries()][0], true]]);
      equal(table.clear(), undefined);
      deepStrictEqual([table.size, [...table]], [0, []]);
    }
  },

  async 'a key present throughout is yielded once, across growth, shrinking and await'(context) {
    const set = setOf(context, range(STAYING));
    const passing = range(1500, STAYING);
    const seen: number[] = [];
    for (const key of set) {
      if (key >= STAYING) continue;
      seen.push(key);
      if (seen.length % 40 === 10) set.addMany(passing);
      if (seen.length % 40 === 30) for (const other of passing) set.delete(other);
      await null;
    }
    deepStrictEqual(ascending(seen), range(STAYING));
  },

  'a key that this thread has deleted is not yielded later'({ newSet }) {
    for (const hash of [undefined, (key: number) => key % 3]) {
      const set = newSet({ key: 'int32', hash });
      set.addMany(range(STAYING));
      const seen = new Set<number>();
      for (const key of set) {
        ok(!seen.has(key >> 1), `${key} was deleted`);
        seen.add(key >> 1);
        set.delete(key ^ 1);
      }
      equal(seen.size, STAYING / 2);
    }
  },

  'nothing is yielded after this thread has cleared the table'(context) {
    const set = setOf(context, range(STAYING));
    const iterator = set.keys();
    iterator.next();
    set.clear();
    deepStrictEqual([...iterator], []);
  },

  'replacing each value while iterating visits each key once'({ newMap }) {
    const map = newMap(INT32_MAP);
    map.setMany(range(STAYING), range(STAYING));
    for (const [key, value] of map) map.set(key, value + 1);
    deepStrictEqual(map.getMany(range(STAYING)), range(STAYING, 1));
  },
};
