/** Every key type with every value type, against a built-in `Map`. */
import { deepStrictEqual, equal, ok, throws } from 'node:assert/strict';
import { inspect, isDeepStrictEqual } from 'node:util';
import { runInNewContext } from 'node:vm';
import { Random, range } from '../random';
import type { Untyped } from '../tables/load';
import { ascending, type Checks } from './context';
import { KEY_SAMPLES, type Sample, VALUE_SAMPLES } from './samples';

const CALLS_PER_PAIR = 250;

/** Maps the index of a key among its samples to that of its value. */
type Mirror = Map<number, number>;

const indexIn = ({ values }: Sample, value: unknown): number =>
  values.findIndex((candidate) => isDeepStrictEqual(candidate, value));

function callBoth(
  map: Untyped,
  mirror: Mirror,
  keys: Sample,
  values: Sample,
  random: Random,
): void {
  const [k, v] = [random.below(keys.values.length), random.below(values.values.length)];
  const old = mirror.get(k);
  const present = old !== undefined;
  const guess = present && random.below(2) ? old : random.below(values.values.length);
  // Copies, since contents and not identity must decide.
  const [key, value, expected] = structuredClone([
    keys.values[k],
    values.values[v],
    values.values[guess],
  ]);
  const oldValue = present ? values.values[old] : undefined;
  const kept = present ? oldValue : value;
  const replace = (seen: unknown, found: boolean): unknown => {
    deepStrictEqual([seen, found], [oldValue, present]);
    return value;
  };
  const [method, args, answer, next] = random.pick<[string, unknown[], unknown, number?]>([
    ['has', [], present, old],
    ['get', [], oldValue, old],
    ['delete', [], present, undefined],
    ['take', [], oldValue, undefined],
    ['set', [value], map, v],
    ['swap', [value], oldValue, v],
    ['tryAdd', [value], !present, old ?? v],
    ['getOrInsert', [value], kept, old ?? v],
    ['getOrInsertComputed', [() => value], kept, old ?? v],
    ['update', [replace], value, v],
    ['compute', [replace], value, value === undefined ? undefined : v],
    ['compute', [() => undefined], undefined, undefined],
    ['compareAndSet', [expected, value], guess === old, guess === old ? v : old],
    ['compareAndDelete', [expected], guess === old, guess === old ? undefined : old],
  ]);
  const actual = map[method](key, ...args);
  if (actual !== answer && !isDeepStrictEqual(actual, answer)) {
    const call = `${method}(${[key, ...args].map((arg) => inspect(arg)).join(', ')})`;
    deepStrictEqual(actual, answer, `${call} of ${values.name} gave ${inspect(actual)}`);
  }
  if (next === undefined) mirror.delete(k);
  else mirror.set(k, next);
}

function refuses(write: () => unknown, { name }: Sample, given: unknown): void {
  throws(
    write,
    (error: Error) =>
      (error instanceof TypeError || error instanceof RangeError) &&
      (name === 'json' || error.message.includes(name)),
    `${inspect(given)} as ${name}`,
  );
}

const mapsOf = (keys: Sample): Checks => ({
  [`a map from ${keys.name} to each value type behaves as a Map`]({ newMap, seed }) {
    const random = new Random(seed);
    for (const values of VALUE_SAMPLES) {
      const map = newMap({ key: keys.type, value: values.type });
      const mirror: Mirror = new Map();
      for (const _ of range(CALLS_PER_PAIR)) callBoth(map, mirror, keys, values, random);
      equal(map.size, mirror.size);
      const entries = [...map].map(([k, v]) => [indexIn(keys, k), indexIn(values, v)]);
      deepStrictEqual(entries.sort(), [...mirror].sort());
    }
  },

  [`a set of ${keys.name} keeps every key apart and intact`]({ newSet }) {
    const set = newSet({ key: keys.type });
    for (const key of keys.values) deepStrictEqual([set.has(key), set.tryAdd(key)], [false, true]);
    for (const key of structuredClone(keys.values)) equal(set.tryAdd(key), false);
    deepStrictEqual(
      ascending([...set].map((key) => indexIn(keys, key))),
      range(keys.values.length),
    );
    for (const key of keys.values) deepStrictEqual([set.delete(key), set.has(key)], [true, false]);
    equal(set.size, 0);
  },
});

export const typeChecks: Checks = {
  ...Object.assign({}, ...KEY_SAMPLES.map(mapsOf)),

  'a key outside the type is refused by writes and absent to lookups'({ newSet, newMap }) {
    for (const sample of KEY_SAMPLES) {
      const set = newSet({ key: sample.type });
      const map = newMap({ key: sample.type, value: 'int32' });
      set.addMany(sample.values);
      for (const key of sample.values) map.set(key, 1);
      for (const key of sample.invalid) {
        for (const method of ['add', 'tryAdd']) refuses(() => set[method](key), sample, key);
        for (const method of ['set', 'tryAdd', 'swap', 'getOrInsert', 'increment']) {
          refuses(() => map[method](key, 2), sample, key);
        }
        refuses(() => set.addMany([key]), sample, key);
        deepStrictEqual(
          [set.has(key), set.delete(key), map.get(key), map.take(key), set.hasMany([key])[0]],
          [false, false, undefined, undefined, 0],
        );
      }
      deepStrictEqual(
        [...map.values()],
        sample.values.map(() => 1),
      );
      equal(set.size, sample.values.length);
    }
  },

  'a value outside the type is refused, and the old one stays'({ newMap }) {
    for (const sample of VALUE_SAMPLES) {
      const [old] = sample.values;
      const map = newMap({ key: 'int32', value: sample.type }).set(1, old);
      for (const value of sample.invalid) {
        refuses(() => map.set(1, value), sample, value);
        refuses(() => map.swap(1, value), sample, value);
        refuses(() => map.tryAdd(2, value), sample, value);
        refuses(() => map.compareAndSet(1, old, value), sample, value);
        refuses(() => map.update(1, () => value), sample, value);
        refuses(() => map.getOrInsertComputed(2, () => value), sample, value);
      }
      deepStrictEqual([...map], [[1, old]]);
    }
  },

  'a refusal names what was given'({ newSet }) {
    throws(() => newSet({ key: 'int32' }).add(1.5), /1\.5/);
    throws(() => newSet({ key: 'uint64' }).add(-77n), /-77/);
  },

  "an object given to the type 'primitive' gets advice"({ newMap }) {
    throws(() => newMap().set('key', {}), /'json'.*structured/);
    throws(() => newMap().set({}, 1), /codec/);
  },

  'a value that JSON would empty or damage is refused, at any depth'({ newMap }) {
    const map = newMap({ value: 'json' }).set('key', 'old');
    const damaged = [
      ...[new Error('lost'), /lost/, new ArrayBuffer(8), new Date(NaN), Promise.resolve()],
      ...[runInNewContext('new Map([[1, 2]])'), newMap().set(1, 2)],
    ];
    for (const part of damaged) {
      for (const value of [part, { deep: [part] }]) throws(() => map.set('key', value), TypeError);
    }
    throws(() => map.set('key', new Set()), /structured/);
    equal(map.swap('key', [{ toJSON: () => 'own' }]), 'old');
    deepStrictEqual(map.get('key'), ['own']);
  },

  'an unknown type is refused by name'({ newSet }) {
    throws(() => newSet({ key: 'int33' }), /int33/);
  },

  'all NaNs are one key, and so are both zeros'({ newMap }) {
    const otherNaN = new Float64Array(BigUint64Array.of(0xfff8_0000_0000_0123n).buffer)[0];
    for (const type of ['number', 'primitive']) {
      const map = newMap({ key: type, value: type }).set(NaN, NaN).set(-0, 0);
      ok(map.compareAndSet(otherNaN, otherNaN, 1));
      ok(map.compareAndDelete(NaN, 1));
      deepStrictEqual([...map.keys()], [0]);
      ok(map.compareAndDelete(0, -0));
    }
    ok(newMap({ key: 'int32' }).set(-0, 1).has(0));
  },

  'bytes are copied in and out, from any offset'({ newMap }) {
    const map = newMap({ key: 'bytes', value: 'bytes' });
    const source = Uint8Array.of(9, 1, 2, 3, 4, 5);
    map.set(source.subarray(1), source.subarray(3));
    source.fill(0);
    const key = Uint8Array.of(1, 2, 3, 4, 5);
    map.get(key).fill(0);
    deepStrictEqual([...map], [[key, Uint8Array.of(3, 4, 5)]]);
  },

  'increment starts from zero and never wraps'({ newMap }) {
    const limits: [string, Untyped, Untyped, Untyped][] = [
      ['int32', 1, -(2 ** 31), 2 ** 31 - 1],
      ['uint32', 1, 0, 2 ** 32 - 1],
      ['int64', 1n, -(2n ** 63n), 2n ** 63n - 1n],
      ['uint64', 1n, 0n, 2n ** 64n - 1n],
    ];
    for (const [value, one, least, most] of limits) {
      const map = newMap({ key: 'string', value })
        .set('least', least)
        .set('most', most - one);
      equal(map.increment('new'), one);
      equal(map.increment('most', one), most);
      throws(() => map.increment('most'), RangeError);
      throws(() => map.increment('least', -one), RangeError);
      throws(() => map.increment('new', 0.5), /int/);
      deepStrictEqual(map.getMany(['least', 'most', 'new']), [least, most, one]);
    }
    for (const value of ['number', 'primitive']) {
      const map = newMap({ value });
      deepStrictEqual([map.increment('a', 0.5), map.increment('a')], [0.5, 1.5]);
    }
    const words = newMap().set('a', 'text');
    throws(() => words.increment('a'), TypeError);
    equal(words.get('a'), 'text');
  },
};
