import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  arrayBucket,
  arrayOptBucket,
  LockFreeMap,
  LockFreeSet,
  listBucket,
  packedBucket,
  simdBucket,
} from '../dist/index.js';

const anyText = fc
  .array(fc.oneof(fc.nat(0xff), fc.nat(0xffff), fc.constant(0xd800)), { maxLength: 14 })
  .map((codes) => String.fromCharCode(...codes));

const types = {
  int32: fc.integer(),
  uint32: fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  number: fc.double(),
  int64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  uint64: fc.bigInt(0n, 2n ** 64n - 1n),
  string: fc.oneof(fc.string({ maxLength: 20 }), anyText),
  bytes: fc.uint8Array(),
  primitive: fc.oneof(
    fc.integer(),
    fc.double(),
    fc.bigInt(),
    fc.string(),
    anyText,
    fc.constantFrom(true, false, null, undefined, 1, '1', 1n),
  ),
};

const comparable = (data) => (data instanceof Uint8Array ? data.join() : data);

/** Many operations on few keys, adding at first and deleting later, so that the table resizes. */
const scripts = (keys) =>
  fc.record({
    pool: fc.array(keys, { minLength: 1, maxLength: 60, size: 'max' }),
    steps: fc.array(fc.tuple(fc.nat(99), fc.nat(999), fc.nat(999)), {
      maxLength: 400,
      size: 'max',
    }),
    seed: fc.nat(),
  });

describe.each([packedBucket, arrayOptBucket, arrayBucket, listBucket, simdBucket])(
  'with the bucket $name',
  (bucket) => {
    test.each(Object.keys(types))('a map and a set of %s behave as a built-in Map does', (type) => {
      const property = fc.property(scripts(types[type]), ({ pool, steps, seed }) => {
        const map = new LockFreeMap({ key: type, value: type, bucket, seed });
        const set = new LockFreeSet({ key: type, bucket, seed });
        const model = new Map();
        const seen = [];
        const expected = [];
        steps.forEach(([roll, keyIndex, valueIndex], index) => {
          const key = pool[keyIndex % pool.length];
          const present = model.has(comparable(key));
          seen.push([map.has(key), set.has(key), comparable(map.get(key)), map.size, set.size]);
          expected.push([present, present, model.get(comparable(key)), model.size, model.size]);
          if (roll < (index < steps.length / 2 ? 85 : 15)) {
            const value = pool[valueIndex % pool.length];
            seen.push([map.set(key, value) === map, set.tryAdd(key)]);
            expected.push([true, !present]);
            model.set(comparable(key), comparable(value));
          } else {
            seen.push([map.delete(key), set.delete(key)]);
            expected.push([present, present]);
            model.delete(comparable(key));
          }
        });
        expect(seen).toEqual(expected);
        expect([[...map].length, [...set].length]).toEqual([model.size, model.size]);
        expect(new Map([...map].map((entry) => entry.map(comparable)))).toEqual(model);
        expect(new Set([...set].map(comparable))).toEqual(new Set(model.keys()));
      });
      fc.assert(property, { seed: 3, numRuns: 20 });
    });
  },
);

test('string keys around the inline limit stay apart, however alike they are', () => {
  const keys = ['\0', 'a', '\xff', '\u0100'].flatMap((filler) =>
    Array.from({ length: 14 }, (_, length) => filler.repeat(length + 1)).flatMap((text) => [
      text,
      ...Array.from(text, (_, at) => `${text.slice(0, at)}\x80${text.slice(at + 1)}`),
    ]),
  );
  const model = new Map(['', ...keys].map((key, index) => [key, index]));
  const map = new LockFreeMap(model, { key: 'string', value: 'int32' });
  expect(map.getMany(model.keys())).toEqual([...model.values()]);
  expect(new Map(map)).toEqual(model);
});
