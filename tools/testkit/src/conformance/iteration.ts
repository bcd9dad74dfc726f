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

  'an iterator goes on after break and destructuring, and has the built-in helpers'(context) {
    const iterator = setOf(context, range(STAYING)).keys();
    const [first] = iterator;
    const seen = [first];
    for (const key of iterator) if (seen.push(key) === 50) break;
    deepStrictEqual(ascending([...seen, ...iterator]), range(STAYING));
    const withHelpers = Object.getPrototypeOf(Object.getPrototypeOf(new Set().keys()));
    ok(Object.prototype.isPrototypeOf.call(withHelpers, iterator));
  },

  'deleting the first key again and again leaves keys and values in one order'({ newMap }) {
    const map = newMap(INT32_MAP).setMany(range(STAYING), range(STAYING));
    const held = new Set(range(STAYING));
    // A bounded cache, long enough for the first key to go round, and then a drain.
    for (let key = STAYING; held.size > 0; key++) {
      if (key < 5 * STAYING) held.add(map.increment(key, key));
      const [first] = map.keys();
      ok(held.delete(first) && map.delete(first));
      if (key % 60 !== 0) continue;
      const keys = [...map.keys()];
      deepStrictEqual([...map.values()], keys);
      deepStrictEqual(ascending(keys), ascending(held));
    }
    deepStrictEqual([...map], []);
  },

  'the search for the first key does not cross the deleted ones again'(context) {
    if (!context.subject.grows) return;
    const set = setOf(context, range(1500));
    const taken = range(1000).map(() => {
      const [first] = set;
      set.delete(first);
      return first;
    });
    // Iteration now starts past the place of the earliest, so that comes after all that stayed.
    equal([...set.add(taken[0])].indexOf(taken[0]), 500);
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
