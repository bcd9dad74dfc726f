/** The bulk methods, on arrays, typed arrays and other iterables. */
import { deepStrictEqual, equal, throws } from 'node:assert/strict';
import { range } from '../random';
import { ascending, type Checks, INT32_MAP, sorted } from './context';

/** More than any table does in one go. */
const MANY = 300;

function* generate<T>(items: T[]): Generator<T> {
  yield* items;
}

const FORMS: ((keys: number[]) => Iterable<number>)[] = [
  (keys) => keys,
  (keys) => Int32Array.from(keys),
  (keys) => Float64Array.from([0, ...keys]).subarray(1),
  generate,
];

export const bulkChecks: Checks = {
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

  'addMany marks the keys that it added, and deleteMany counts those that went'({ newSet }) {
    const keys = range(MANY).map((n) => n >> 1);
    const added = range(MANY).map((n) => Number(n % 2 === 0 && keys[n] !== 7));
    for (const key of ['int32', 'number', 'primitive']) {
      const set = newSet({ key });
      for (const form of FORMS) {
        const out = new Uint8Array(MANY + 1).fill(9);
        equal(set.add(7).addMany(form(keys), out), MANY / 2 - 1);
        deepStrictEqual([...out], [...added, 9]);
        equal(set.deleteMany(form([-1, ...keys])), MANY / 2);
        deepStrictEqual([set.size, [...set]], [0, []]);
      }
    }
  },

  "getMany fills a typed array, and leaves an absent key's place as it was"({ newMap }) {
    const cases = [
      ['int32', Int32Array, -(2 ** 31), 7],
      ['int32', Float64Array, -1, 7],
      ['int32', Uint8Array, 255, 7],
      ['uint32', Float64Array, 2 ** 32 - 1, 7],
      ['number', Float64Array, 0.5, 7],
      ['primitive', Float64Array, 0.5, 7],
      ['uint64', BigUint64Array, 2n ** 64n - 1n, 7n],
    ] as const;
    for (const [value, Out, held, before] of cases) {
      const map = newMap({ key: 'int32', value }).set(1, held);
      for (const form of FORMS) {
        const out = Reflect.construct(Out, [[before, before, before]]);
        equal(map.getMany(form([0, 1]), out), out);
        deepStrictEqual([...out], [before, held, before]);
      }
    }
  },

  'an out that is too short, or would change a value, is refused'({ newSet, newMap }) {
    const set = newSet({ key: 'int32' });
    throws(() => set.addMany([1, 2], new Uint8Array(1)), RangeError);
    throws(() => set.hasMany(generate([1, 2]), new Uint8Array(1)), RangeError);
    throws(() => set.addMany([1], [0]), /Uint8Array/);
    equal(set.size, 0);
    const map = newMap(INT32_MAP).set(1, 1).set(2, -1);
    const out = new Uint32Array(2);
    throws(() => map.getMany([1, 2], out), { name: 'RangeError', message: /-1/ });
    deepStrictEqual([...out], [1, 0]);
    throws(() => map.getMany([1, 2], new Int32Array(1)), RangeError);
    throws(() => map.getMany([1], new BigInt64Array(1)), TypeError);
  },

  'a bulk method stops at the first bad element, and keeps what came before'(context) {
    const good = range(MANY);
    const spoilt = [...good, 0.5, MANY + 1];
    const all = range(spoilt.length);
    for (const form of FORMS.filter((form) => [...form([0.5])][0] === 0.5)) {
      const set = context.newSet({ key: 'int32' });
      throws(() => set.addMany(form(spoilt)), RangeError);
      deepStrictEqual(ascending(set), good);
      const map = context.newMap(INT32_MAP);
      for (const method of ['setMany', 'incrementMany']) {
        for (const [keys, operands] of [
          [spoilt, all],
          [all, spoilt],
        ]) {
          throws(() => map[method](form(keys), form(operands)), RangeError);
          deepStrictEqual(map.getMany(all), [...good, undefined, undefined]);
          equal(map.deleteMany(form(spoilt)), MANY);
        }
      }
    }
  },

  'a sum that overflows stops incrementMany at that key'({ newMap }) {
    const most = 2 ** 31 - 1;
    const map = newMap(INT32_MAP).set(1, most - 1);
    throws(() => map.incrementMany(Int32Array.of(0, 1, 0, 1, 0, 2)), RangeError);
    deepStrictEqual(sorted(map), [
      [0, 2],
      [1, most],
    ]);
  },

  'a bulk method does each element before it reads the next'({ newMap }) {
    const map = newMap(INT32_MAP);
    const sizes: number[] = [];
    function* watched<T>(...items: T[]): Generator<T> {
      for (const item of items) {
        yield item;
        sizes.push(map.size);
      }
    }
    map.setMany(watched([1, 0], [2, 0]));
    map.setMany([3, 4], watched(0, 0));
    map.incrementMany(watched(5, 6));
    map.deleteMany(watched(1, 2));
    deepStrictEqual(sizes, [1, 2, 3, 4, 5, 6, 5, 4]);
  },

  'an iterator does not yield what a bulk method has since deleted'({ newSet }) {
    const set = newSet({ key: 'int32' });
    set.addMany(range(MANY));
    const iterator = set.keys();
    const keys = range(MANY);
    // It takes its first copies during the call.
    const get = (): number => {
      for (const _ of range(10)) iterator.next();
      return 0;
    };
    set.deleteMany(Object.defineProperty(keys, 0, { get }));
    deepStrictEqual([...iterator], []);
  },
};
