import { auditAtRest } from '@threadhash/testkit';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena, FlatMap, FlatSet, HashView, OutOfMemoryError, ValueView } from '../dist/index.js';

const range = (length) => Array.from({ length }, (_, index) => index);
const poisoned = () => new Arena({ maxBytes: 2 ** 23, tuning: { poison: true, retireBatch: 2 } });

const asText = {
  encode: (n) => new TextEncoder().encode(`${n}`),
  decode: (bytes) => Number(new TextDecoder().decode(bytes)),
};
const mixedKey = (n) =>
  [`${n}`, n / 8, BigInt(n), `\ud800${n}`, `${n}`.padEnd(300), n < 6 ? null : -n][n % 6];
const KEYS = {
  int32: [{ key: 'int32' }, (n) => n - 50],
  int64: [{ key: 'int64' }, (n) => BigInt(n) << 40n],
  primitive: [{}, mixedKey],
  'a codec': [{ key: asText }, (n) => n],
  'few hashes': [{ hash: (key) => `${key}`.length % 3 }, mixedKey],
  'int32 with few hashes': [{ key: 'int32', hash: (key) => key & 1 }, (n) => n],
};

test.each(Object.keys(KEYS))('a delete by hash removes just that entry, with keys: %s', (name) => {
  const [options, keyOf] = KEYS[name];
  const steps = fc.array(fc.tuple(fc.boolean(), fc.nat(80), fc.boolean()), { size: 'large' });
  const property = fc.property(fc.nat(8), steps, (size, all) => {
    const arena = poisoned();
    const map = new FlatMap({ ...options, value: 'string', arena, pageEntries: size + 1, seed: 1 });
    const view = new HashView(map);
    const model = new Map();
    for (const [isSet, n, isWide] of all) {
      const key = keyOf(n);
      if (isSet) for (const each of [map, model]) each.set(key, `${n}:${isWide ? '語' : 'é'}`);
      else expect(view.delete(view.hashOf(key), `${n}:`)).toBe(model.delete(key));
    }
    expect([new Map(map), map.size]).toEqual([model, model.size]);
    auditAtRest([map]);
  });
  fc.assert(property, { seed: 1, numRuns: 15 });
});

test.each([
  ['string', 'abcde', ['', 'a', 'abcd', 'abcde'], ['b', 'abcdf', 'abcde\0', 'š', 'abcdefghi']],
  ['string', 'ab語c', ['ab', 'ab語', 'ab語c'], ['ab\x9e', 'ab誟', 'ab語cd']],
  ['string', '', [''], ['\0']],
  ['bytes', [1, 2, 0], [[], [1, 2], [1, 2, 0]], [[2], [1, 2, 0, 0]]],
])('a %s value %j is deleted by its prefixes, and by no other', (type, value, own, others) => {
  const typed = (data) => (type === 'bytes' ? Uint8Array.from(data) : data);
  for (const key of ['int32', 'primitive']) {
    const map = new FlatMap({ key, value: type });
    const view = new HashView(map);
    const hash = new HashView(FlatMap.attach(map.handle)).hashOf(7);
    const deletes = (given, prefix) => {
      map.set(7, typed(value));
      return [view.delete(given, typed(prefix)), map.has(7)];
    };
    for (const prefix of own) expect(deletes(hash >>> 0, prefix)).toEqual([true, false]);
    for (const prefix of others) expect(deletes(hash, prefix)).toEqual([false, true]);
    for (const bit of range(32)) expect(deletes(hash ^ (1 << bit), value)).toEqual([false, true]);
  }
});

test('deletes by hash work in a full arena, and shrink the table', () => {
  const map = new FlatMap({ key: 'string', value: 'string', maxBytes: 2 ** 20, seed: 1 });
  const view = new HashView(map);
  expect(() => {
    for (;;) map.set(`${map.size}`, `${map.size}:`);
  }).toThrow(OutOfMemoryError);
  const full = map.stats();
  const deleted = range(full.size).filter((n) => view.delete(view.hashOf(`${n}`), `${n}:`));
  expect([deleted.length, map.size]).toEqual([full.size, 0]);
  expect(map.stats().bytesInUse).toBeLessThan(full.bytesInUse / 4);
});

test('an iterator does not yield a key that this thread has deleted by its hash', () => {
  const entries = range(50).map((n) => [n, '']);
  const map = new FlatMap(entries, { key: 'int32', value: 'string' });
  const view = new HashView(map);
  const seen = [];
  for (const key of map.keys()) {
    if (seen.push(key) === 10) for (const n of range(50)) view.delete(view.hashOf(n), '');
  }
  expect(seen.length).toBe(10);
});

test.each(Object.keys(KEYS))('a view reads what `get` gives, with keys: %s', (name) => {
  const [options, keyOf] = KEYS[name];
  const units = (max) => fc.array(fc.nat(max), { maxLength: 70, size: 'max' });
  const values = fc.oneof(
    units(255).map((codes) => Uint8Array.from(codes)),
    fc.oneof(units(255), units(65535)).map((codes) => String.fromCharCode(...codes)),
  );
  const maps = ['string', 'bytes'].map((value) => new FlatMap({ ...options, value }));
  const property = fc.property(fc.nat(50), values, (n, value) => {
    const isText = typeof value === 'string';
    const view = new ValueView(maps[isText ? 0 : 1].set(keyOf(n), value));
    const lowBytes = isText ? Buffer.from(value, 'latin1') : Buffer.from(value);
    expect([view.find(keyOf(51)), view.find(keyOf(n))]).toEqual([false, true]);
    for (let start = 0; start <= value.length; start += 4) {
      expect(view.slice(start)).toEqual(value.slice(start));
      if (start + 4 <= value.length) expect(view.wordAt(start)).toBe(lowBytes.readInt32LE(start));
      else expect(() => view.wordAt(start)).toThrow(RangeError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test('a view gives the value that it found or an error, and never reads freed memory', async () => {
  const map = new FlatMap([[1, 'abcdefgh']], { value: 'string', arena: poisoned() });
  const view = new ValueView(map);
  const expectNothingToRead = () => {
    expect(() => view.wordAt(0)).toThrow(/no value to read.*find/);
    expect(() => view.slice(0)).toThrow(/no value to read.*find/);
  };
  expectNothingToRead();
  view.find(1);
  map.set(1, 'other');
  expect(view.slice(4)).toBe('efgh');
  for (const n of range(20)) map.set(1, `value ${n}`);
  expectNothingToRead();
  for (const end of [() => view.find(2), () => view.find({}), () => map.release(), () => null]) {
    view.find(1);
    await end();
    expectNothingToRead();
  }
});

test('the views refuse bad arguments, and change nothing', () => {
  for (const View of [HashView, ValueView]) {
    for (const other of [undefined, new Map(), new FlatSet(), new FlatMap().handle]) {
      expect(() => new View(other)).toThrow(`${View.name} takes a FlatMap, but got`);
    }
    for (const value of ['primitive', 'json', 'int32', asText]) {
      expect(() => new View(new FlatMap({ value }))).toThrow(/needs values of type 'string' or/);
    }
  }
  const map = new FlatMap([[1, 'abcdefgh']], { key: 'int32', value: 'string' });
  const hashes = new HashView(map);
  expect(() => hashes.hashOf('1')).toThrow(/A key.*int32/);
  for (const hash of [undefined, '1', 0.5, 2 ** 32, 1n]) {
    expect(() => hashes.delete(hash, '')).toThrow(/hash must be/);
  }
  expect(() => hashes.delete(hashes.hashOf(1))).toThrow(/A prefix.*string/);
  const values = new ValueView(map);
  values.find(1);
  for (const start of [-4, 1, 4.5, 12, 2 ** 32, Number.NaN, '4', 4n, undefined, Symbol()]) {
    expect(() => values.wordAt(start)).toThrow(/start must be a multiple of 4/);
    expect(() => values.slice(start)).toThrow(/start must be a multiple of 4/);
  }
  expect(map.size).toBe(1);
});
