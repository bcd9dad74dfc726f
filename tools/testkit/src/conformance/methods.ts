/** The methods whose promises do not depend on the types. */
import { deepStrictEqual, equal, match, notDeepStrictEqual, ok } from 'node:assert/strict';
import { inspect } from 'node:util';
import { range } from '../random';
import { ascending, type Checks, INT32_MAP } from './context';

export const methodChecks: Checks = {
  'capacity is a hint and never a cap'({ newSet, subject }) {
    const count = subject.grows ? 20_000 : 2000;
    const set = newSet({ key: 'int32', capacity: 4 });
    equal(set.addMany(range(count)), count);
    ok(set.hasMany(range(count)).every(Boolean));
    deepStrictEqual([set.size, set.has(count)], [count, false]);
  },

  'reserve keeps the contents, and stats describes them'({ newMap }) {
    const map = newMap(INT32_MAP);
    const empty = map.stats();
    map.setMany(range(500), range(500));
    map.reserve(4000);
    deepStrictEqual(map.getMany(range(500)), range(500));
    const { size, capacity, bytesInUse, bytesCommitted } = map.stats();
    equal(size, 500);
    ok(capacity >= empty.capacity && capacity > 0);
    ok(bytesInUse >= 500 * 8 && bytesInUse <= bytesCommitted);
  },

  'the table shrinks after deletions, if it claims to'({ newSet, subject }) {
    const set = newSet({ key: 'int32' });
    set.addMany(range(5000));
    const full = set.stats().capacity;
    for (const key of range(4990, 10)) ok(set.delete(key));
    deepStrictEqual(ascending(set), range(10));
    if (subject.shrinks) ok(set.stats().capacity <= full / 4, `${set.stats().capacity} of ${full}`);
  },

  'a seed repeats the order of iteration, and none makes it random'({ newSet }) {
    const order = (seed?: number): unknown[] => {
      const set = newSet({ key: 'string', seed });
      set.addMany(range(200).map(String));
      return [...set];
    };
    deepStrictEqual(order(1), order(1));
    notDeepStrictEqual(order(), order());
  },

  'keys whose hashes are all equal stay apart'({ newMap }) {
    for (const [key, spell] of [['int32', Number] as const, ['string', String] as const]) {
      for (const constant of [0, -1]) {
        const map = newMap({ key, value: 'int32', hash: () => constant });
        for (const n of range(150)) ok(map.tryAdd(spell(n), n));
        for (const n of range(75)) equal(map.take(spell(2 * n)), 2 * n);
        deepStrictEqual(
          ascending(map.values()),
          range(75).map((n) => 2 * n + 1),
        );
      }
    }
  },

  'a conditional write never matches an absent key'({ newMap }) {
    const map = newMap();
    deepStrictEqual(
      [map.compareAndSet(1, undefined, 2), map.compareAndDelete(1, undefined)],
      [false, false],
    );
    map.update(1, () => undefined);
    deepStrictEqual([...map], [[1, undefined]]);
    equal(map.getOrInsert(1, 5), undefined);
    ok(map.compareAndSet(1, undefined, 2));
  },

  'inspection shows entries and no internals'({ newSet, newMap }) {
    match(inspect(newMap().set('a', 1)), /^\w*Map\(1\) \{ 'a' => 1 \}$/);
    match(inspect(newSet().add(2n)), /^\w*Set\(1\) \{ 2n \}$/);
  },
};
