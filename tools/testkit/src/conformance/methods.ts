/** Construction, and the methods whose promises do not depend on the types. */
import { deepStrictEqual, equal, match, notDeepStrictEqual, ok, throws } from 'node:assert/strict';
import { inspect } from 'node:util';
import { range } from '../random';
import { ascending, type Checks, INT32_MAP, STRING_MAP } from './context';

export const methodChecks: Checks = {
  'a table is made from nothing, from options, or from an iterable'(context) {
    const { Set: TableSet, Map: TableMap, options } = context;
    equal(new TableSet().add('a').add(1n).size, 2);
    equal(new TableMap([[1, 'one']]).get(1), 'one');
    const set = new TableSet(new Set([1, 2]).values(), { ...options, key: 'int32' });
    deepStrictEqual(ascending(set), [1, 2]);
    throws(() => set.add('a'), TypeError);
    const map = new TableMap(new Map([['a', 'b']]), { ...options, ...STRING_MAP });
    deepStrictEqual([...new TableMap(map, options)], [['a', 'b']]);
  },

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

  'bulk methods agree with single ones'({ newSet, newMap }) {
    const set = newSet({ key: 'int32' });
    deepStrictEqual(
      [set.addMany(Int32Array.of(1, 2, 2)), set.addMany([2, 3]), set.addMany([])],
      [2, 1, 0],
    );
    deepStrictEqual(set.hasMany([1, 4, 3]), Uint8Array.of(1, 0, 1));
    const out = Uint8Array.of(1, 0);
    equal(set.hasMany(Int32Array.of(9, 1), out), out);
    deepStrictEqual(out, Uint8Array.of(0, 1));

    const map = newMap({ key: 'string', value: 'int32' });
    map.setMany([
      ['a', 1],
      ['b', 2],
      ['a', 3],
    ]);
    map.setMany(['c'], [4]);
    map.incrementMany(['a', 'd', 'a']);
    map.incrementMany(['b'], 10);
    deepStrictEqual(map.getMany(['a', 'b', 'c', 'd', 'e']), [5, 12, 4, 1, undefined]);
  },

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

  'a callback may call the table'({ newMap }) {
    const map = newMap(STRING_MAP).set('a', 'old');
    let first = true;
    const result = map.update('a', (value: string) => {
      if (first) {
        first = false;
        for (const n of range(500)) map.set(`other ${n}`, 'x');
        map.set('a', 'changed');
      }
      return `${value}!`;
    });
    deepStrictEqual([result, map.get('a')], ['changed!', 'changed!']);
    const computed = map.getOrInsertComputed('b', (key: string) => `${key}${map.get('a')}`);
    deepStrictEqual([computed, map.get('b')], ['bchanged!', 'bchanged!']);
  },

  'a hash function or a codec may call the table'({ newMap }) {
    let inside = false;
    const reenter = <T>(result: T): T => {
      if (!inside) {
        inside = true;
        map.set('inner key', 'inner value');
        equal(map.get('inner key'), 'inner value');
        inside = false;
      }
      return result;
    };
    const value = {
      encode: (text: string) => reenter(new TextEncoder().encode(text)),
      decode: (encoded: Uint8Array) => new TextDecoder().decode(Uint8Array.from(reenter(encoded))),
    };
    const map = newMap({ key: 'string', value, hash: (key: string) => reenter(key.length) });
    equal(map.set('a', 'first').swap('a', 'second'), 'first');
    deepStrictEqual([...map].sort(), [
      ['a', 'second'],
      ['inner key', 'inner value'],
    ]);
  },

  'a callback that throws changes nothing'({ newMap }) {
    const map = newMap(INT32_MAP).set(1, 1);
    const fail = (): never => {
      throw new SyntaxError('from the callback');
    };
    throws(() => map.update(1, fail), SyntaxError);
    throws(() => map.getOrInsertComputed(2, fail), SyntaxError);
    throws(() => map.forEach(fail), SyntaxError);
    equal(map.getOrInsertComputed(1, fail), 1);
    deepStrictEqual([...map.set(1, 2)], [[1, 2]]);
  },

  'inspection shows entries and no internals'({ newSet, newMap }) {
    match(inspect(newMap().set('a', 1)), /^\w*Map\(1\) \{ 'a' => 1 \}$/);
    match(inspect(newSet().add(2n)), /^\w*Set\(1\) \{ 2n \}$/);
  },
};
