import { deepStrictEqual } from 'node:assert';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';
import { LockFreeMap } from '@threadhash/lf-hashset';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { structured } from '../dist/index.js';
import { SAVED_VALUES } from './saved-values.mjs';

const map = new LockFreeMap({ value: structured });
const copy = (value) => map.set('key', value).get('key');
const long = 'x'.repeat(200);

test.each([
  ['primitives', [undefined, null, true, 0, -0, NaN, -Infinity, 2 ** 53, -(2 ** 31) - 1, 0.1]],
  ['bigints', [0n, -1n, 2n ** 63n, 2n ** 64n, -(7n ** 300n)]],
  ['lone surrogates', ['\ud800', `${long}\udc00`, { '\udfff': 1 }, /\ud800/]],
  ['a byte order mark', ['\ufeff', `\ufeff${long}`]],
  ['dates', [new Date(0), new Date(-1), new Date(8.64e15)]],
  ['maps and sets', [new Map([[{ a: 1 }, new Set([1n, '1', [1]])]]), new Map(), new Set()]],
  ['regular expressions', [/a.b/dgimsuy, /\//]],
  ['typed arrays', [Float64Array.of(-0, NaN), BigInt64Array.of(-1n), new Uint8Array(0)]],
  ['part of a buffer', [Int16Array.of(1, 2, 3).subarray(1), new DataView(new ArrayBuffer(9), 2)]],
  ['buffers', [Buffer.from('abc'), Uint8Array.of(1, 2).buffer]],
  ['holes and named properties', [new Array(3), Object.assign(new Array(1), { a: 1 })]],
  ['names that mean something', [JSON.parse('{"__proto__":{"a":1},"constructor":1,"toJSON":2}')]],
  ['objects without a prototype', [Object.assign(Object.create(null), { a: 1 })]],
  ['boxed primitives', [Object(-0), Object('\ud800'), Object(false), Object(1n)]],
])('keeps %s, alone and nested', (_, values) => {
  for (const value of values) deepStrictEqual(copy(value), value);
  deepStrictEqual(copy({ values }), { values });
});

test('keeps any value that fast-check makes', () => {
  const anything = fc.anything({
    stringUnit: fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit)),
    withBigInt: true,
    withBoxedValues: true,
    withMap: true,
    withNullPrototype: true,
    withSet: true,
    withTypedArray: true,
  });
  const property = fc.property(anything, (value) => deepStrictEqual(copy(value), value));
  fc.assert(property, { seed: Number(process.env.THREADHASH_SEED ?? 1), numRuns: 300 });
});

test('keeps an invalid date', () => expect(copy(new Date(NaN)).getTime()).toBeNaN());

test('keeps cycles and shared objects', () => {
  const date = new Date(5);
  const value = { map: new Map(), set: new Set(), dates: [date, date] };
  value.map.set(value, value.map);
  value.set.add(value.set);
  const got = copy(value);
  expect(got.map.get(got)).toBe(got.map);
  expect(got.set.has(got.set)).toBe(true);
  expect(got.dates[0]).toBe(got.dates[1]);
});

test('keeps a list that is deeper than the stack', () => {
  let list = null;
  for (let depth = 0; depth < 30_000; depth++) list = { next: list };
  let depth = 0;
  for (let node = copy(list); node !== null; node = node.next) depth++;
  expect(depth).toBe(30_000);
});

test('keeps the class, stack, cause and properties of an error', () => {
  const error = Object.assign(new RangeError('far', { cause: new AggregateError([1]) }), {
    code: 7,
  });
  const got = copy(error);
  expect(got).toBeInstanceOf(RangeError);
  expect([got.message, got.stack, { ...got }]).toEqual(['far', error.stack, { code: 7 }]);
  expect([got.cause.name, got.cause.errors]).toEqual(['AggregateError', [1]]);
});

test('keeps the objects of another realm, and the fields of an instance', () => {
  const foreign = runInNewContext('({ a: [new Map([[1, new Date(2)]]), Int8Array.of(3)] })');
  deepStrictEqual(copy(foreign), { a: [new Map([[1, new Date(2)]]), Int8Array.of(3)] });
  class Point {
    x = 1;
  }
  deepStrictEqual(copy(new Point()), { x: 1 });
});

test.each([
  ['function', () => {}],
  ['symbol', Symbol('s')],
  ['promise', Promise.resolve()],
  ['promise', runInNewContext('Promise.resolve()')],
  ['WeakMap', new WeakMap()],
  ['URL', new URL('file:///a')],
  ['SharedArrayBuffer', new SharedArrayBuffer(1)],
  ['Iterator', [].values()],
])('refuses a %s at any depth, and leaves the old value', (name, bad) => {
  map.set('key', 'old');
  for (const value of [bad, { a: [bad] }, new Map([[bad, 1]]), new Set([bad])]) {
    expect(() => map.set('key', value)).toThrow(TypeError);
    expect(() => map.set('key', value)).toThrow(name);
  }
  expect(map.get('key')).toBe('old');
});

test('a getter may use the codec while its object is encoded', () => {
  const value = {
    get inner() {
      return copy([1n]);
    },
  };
  expect(copy(value)).toEqual({ inner: [1n] });
});

test('a value that was read matches the stored one', () => {
  const got = copy({ when: new Date(1), tags: new Set(['a']), error: new Error('e') });
  expect(map.compareAndSet('key', got, 'next')).toBe(true);
});

test('reads and writes the bytes that saved tables hold', () => {
  const value = { a: [1n, -0, undefined], b: new Map([[new Date(1), Int8Array.of(-1)]]) };
  const hex =
    '9891019500a1619102a1629103940291049105d40000930491069107920da131910e920601930901c401ff';
  expect(Buffer.from(structured.encode(value)).toString('hex')).toBe(hex);
  deepStrictEqual(structured.decode(Buffer.from(hex, 'hex')), value);
});

test('another thread reads a value and updates it', async () => {
  map.set('seen', new Set([1n]));
  const worker = new Worker(new URL('./adder.mjs', import.meta.url), { workerData: map.handle });
  await once(worker, 'exit');
  expect(map.get('seen')).toEqual(new Set([1n, new Date(2)]));
});

test('a saved table of structured values opens', () => {
  const saved = readFileSync(new URL('./version-1.bin', import.meta.url));
  const loaded = LockFreeMap.load(saved, { value: structured });
  deepStrictEqual(new Map(loaded), new Map(SAVED_VALUES.entries()));
});
