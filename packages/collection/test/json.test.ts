import vm from 'node:vm';
import { expect, test } from 'vitest';
import { resolveType, typeErrorFor } from '../src/data/data-type';

const { lower } = resolveType('value', 'json');

const LOSSY = [
  'new Map([[1, 2]])',
  'new Set()',
  'new WeakMap()',
  'new WeakRef({})',
  'Promise.resolve(1)',
  'new (class Thenable { state = 1; then() {} })()',
  'new Error("lost")',
  'Object.assign(new TypeError("lost"), { code: 1 })',
  'new (class Index extends Map { name = "a"; get [Symbol.toStringTag]() { return "I" } })()',
  '/lost/',
  'new ArrayBuffer(8)',
  'new SharedArrayBuffer(8)',
  'new DataView(new ArrayBuffer(8))',
  'Uint8Array.of(1)',
  'new Float64Array(0)',
  'new Date(NaN)',
  'NaN',
  '-Infinity',
  'new Number(NaN)',
  '1n',
  'Object(1n)',
  'Symbol()',
  'Object(Symbol())',
  '() => 1',
  '[undefined]',
  '[1, , 2]',
  'Object.assign([], { name: 1 })',
  '[1].values()',
  '(function* () {})()',
  'new Intl.Collator()',
  'new (class Secret { #n = 1; get n() { return this.#n } })()',
  'Object.create({ inherited: 1 })',
  '({ toJSON: () => new Map() })',
  '(() => { const a = { b: [] }; a.b.push(a); return a })()',
];

const WHOLE = [
  '({ a: [1, { b: null }], c: {}, d: [], e: "null {}", f: undefined })',
  'Object.assign(Object.create(null), { a: 1 })',
  'Object.create(null)',
  'new Date(0)',
  'new (class Point { x = 1; norm() {} })()',
  'new (class Map { tiles = [] })()',
  'new (class Options {})()',
  'new (class Tagged { x = 1; get [Symbol.toStringTag]() { return "T" } })()',
  'new (class List { items = [1]; *[Symbol.iterator]() {} })()',
  'new (class Row extends Array {})(0)',
  'Object.assign(Object.create({ method() {} }), { x: 1 })',
  'Object.assign(new Map([[1, 2]]), { toJSON() { return [...this] } })',
  'new (class extends Error { toJSON() { return { message: this.message } } })("kept")',
  '({ toJSON: (key) => [typeof key, null] })',
  '[new Number(1), new String(""), new String("a"), new Boolean(false)]',
  '({ then: 1, toJSON: 2, constructor: 3 })',
];

const nest = (value, depth) => (depth === 0 ? value : { in: nest(value, depth - 1) });
const placings = (source) =>
  [vm.runInThisContext(`(${source})`), vm.runInContext(`(${source})`, realm)].flatMap((value) => [
    value,
    [0, value],
    { a: 1, value },
    nest([value, value], 50),
  ]);
const realm = vm.createContext();

test.each(LOSSY)("'json' refuses %s, at any depth and from any realm", (source) => {
  for (const value of placings(source)) {
    expect(() => lower(value)).toThrow(TypeError);
    expect(() => lower(value)).toThrow(/'json'.*structured.*@threadhash\/codecs/);
  }
});

test.each(WHOLE)("'json' takes %s", (source) => {
  for (const value of placings(source)) expect(lower(value)).toBe(JSON.stringify(value));
});

test("'json' goes by toJSON for Node's own classes, and refuses those that it would empty", () => {
  expect(lower([Buffer.of(1), new URL('a:b')])).toBe('[{"type":"Buffer","data":[1]},"a:b"]');
  for (const value of [new URLSearchParams('a=1'), new Headers({ a: '1' }), new Blob(['a'])]) {
    expect(() => lower({ value })).toThrow(value.constructor.name);
  }
});

test("an error of 'json' says what would be lost, and where", () => {
  expect(() => lower({ users: [{}, { seen: new Set() }] })).toThrow(
    'an instance of Set (at value.users[1].seen)',
  );
  expect(() => lower(Promise.resolve())).toThrow(/a promise.*Await it/);
  expect(() => lower(undefined)).toThrow('cannot hold undefined');
});

test("the error for an object in a 'primitive' table says what to use", () => {
  const messageFor = (role, given) => typeErrorFor(role, resolveType('key'), given).message;
  expect(messageFor('A value', {})).toMatch(/value: 'json'.*structured.*@threadhash\/codecs/);
  expect(messageFor('A key', [])).toMatch(/string or number.*key: codec/);
  expect(messageFor('A key', Buffer.of(1))).toMatch("key: 'bytes'");
  expect(messageFor('A value', Promise.resolve())).toMatch('await it');
});
