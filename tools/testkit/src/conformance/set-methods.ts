/** `union` and its kin. */
import { deepStrictEqual, equal, match, throws } from 'node:assert/strict';
import { inspect } from 'node:util';
import { Counter, PAYLOAD } from '@threadhash/shared-mem';
import type { Untyped } from '../tables/load';
import { ascending, type Checks } from './context';

/** Where a table's permanent block has its size counter: after a mark and a seed of two words. */
const SIZE = PAYLOAD + 3;

const OTHERS = [[], [1], [3], [1, 2], [2, 3], [3, 4], [1, 2, 3]];

/** Leaves `size` wrong, as a thread does that is killed between a write and its count. */
function miscount(set: Untyped, by: number): void {
  const { lease } = set.arena;
  const before = set.size;
  lease.enter();
  new Counter(lease, set.handle.block + SIZE).add(by);
  equal(set.size, before + by);
}

/** Checks all seven methods of a set that holds `own`, against a set-like that holds `theirs`. */
function checkAnswers(set: Untyped, own: number[], other: unknown, theirs: number[]): void {
  const both = own.filter((key) => theirs.includes(key));
  const [onlyOwn, onlyTheirs] = [own, theirs].map((keys) => keys.filter((k) => !both.includes(k)));
  const expected = {
    union: new Set([...own, ...theirs]),
    intersection: new Set(both),
    difference: new Set(onlyOwn),
    symmetricDifference: new Set([...onlyOwn, ...onlyTheirs]),
    isSubsetOf: onlyOwn.length === 0,
    isSupersetOf: onlyTheirs.length === 0,
    isDisjointFrom: both.length === 0,
  };
  const answers = Object.keys(expected).map((method) => [method, set[method](other)]);
  deepStrictEqual(Object.fromEntries(answers), expected);
}

export const setMethodChecks: Checks = {
  'the set methods answer as those of Set, and return ordinary sets'({ newSet }) {
    const set = newSet({ key: 'int32' });
    set.addMany([1, 2, 3]);
    const table = newSet().add(3).add(4);
    for (const other of [
      new Set([3, 4]),
      new Map([
        [3, 0],
        [4, 0],
      ]),
      table,
    ]) {
      deepStrictEqual(set.union(other), new Set([1, 2, 3, 4]));
      deepStrictEqual(set.intersection(other), new Set([3]));
      deepStrictEqual(set.difference(other), new Set([1, 2]));
      deepStrictEqual(set.symmetricDifference(other), new Set([1, 2, 4]));
    }
    const relations = (...keys: unknown[]): boolean[] =>
      ['isSubsetOf', 'isSupersetOf', 'isDisjointFrom'].map((method) => set[method](new Set(keys)));
    deepStrictEqual(relations(1, 2, 3, 'a'), [true, false, false]);
    deepStrictEqual(relations(1), [false, true, false]);
    deepStrictEqual(relations('1'), [false, false, true]);
    throws(() => set.union([1]), TypeError);
  },

  "the set methods read the table, not a subclass's has, keys or size"(context) {
    class Liar extends context.Set {
      get size(): number {
        return 0;
      }
      has(): boolean {
        return false;
      }
    }
    for (const method of ['keys', 'values', Symbol.iterator]) {
      Reflect.set(Liar.prototype, method, () => [].values());
    }
    const set = Reflect.construct(Liar, [[1, 2], context.options]);
    for (const theirs of OTHERS) checkAnswers(set, [1, 2], new Set(theirs), theirs);
  },

  'no answer but size depends on the count, which a kill can leave off by one'({ newSet }) {
    const other = newSet({ key: 'int32' });
    for (const by of [-1, 1]) {
      const set = newSet({ key: 'int32' }).add(1).add(2);
      miscount(set, by);
      for (const theirs of OTHERS) {
        other.clear();
        other.addMany(theirs);
        checkAnswers(set, [1, 2], new Set(theirs), theirs);
        checkAnswers(set, [1, 2], other, theirs);
        checkAnswers(other, theirs, set, [1, 2]);
      }
      deepStrictEqual(ascending(set), [1, 2]);
      match(inspect(set), /\(2\) \{ \d, \d \}$/);
      set.clear();
      checkAnswers(set.add(3), [3], new Set([3]), [3]);
    }
  },
};
