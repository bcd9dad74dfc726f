/** The methods that run a user's function, and what they store and return. */
import { deepStrictEqual, equal, notDeepStrictEqual, notEqual, throws } from 'node:assert/strict';
import { deserialize, serialize } from 'node:v8';
import { range } from '../random';
import type { Untyped } from '../tables/load';
import { ascending, type Checks, INT32_MAP, STRING_MAP, sorted } from './context';
import { saltedCodec } from './samples';

const NOT_CANONICAL = [saltedCodec, { encode: serialize, decode: deserialize }];

export const callbackChecks: Checks = {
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

  'a call that inserts returns what get would'({ newMap }) {
    const rounding = {
      encode: (n: number) => Uint8Array.of(n),
      decode: (bytes: Uint8Array) => bytes[0],
    };
    const cases: [unknown, unknown, unknown][] = [
      ['json', { at: new Date(0) }, { at: '1970-01-01T00:00:00.000Z' }],
      ['bytes', Buffer.from('hi'), Uint8Array.of(104, 105)],
      ['int32', -0, 0],
      ['number', -0, -0],
      [rounding, 1.5, 1],
    ];
    for (const [value, given, stored] of cases) {
      const map = newMap({ key: 'int32', value });
      const results = [
        map.getOrInsert(0, given),
        ...['getOrInsertComputed', 'update', 'compute'].map((method, n) =>
          map[method](n + 1, () => given),
        ),
      ];
      deepStrictEqual([...results, ...map.values()], Array(8).fill(stored));
    }
    const own = Uint8Array.of(1);
    notEqual(newMap({ value: 'bytes' }).getOrInsert(0, own), own);
  },

  'a call whose result cannot be decoded changes nothing'({ newMap }) {
    const value = {
      encode: (n: number) => Uint8Array.of(n),
      decode([n]: Uint8Array): number {
        if (n === 0) throw new SyntaxError('from the codec');
        return n;
      },
    };
    const map = newMap({ value }).set('old', 1);
    throws(() => map.getOrInsert('new', 0), SyntaxError);
    throws(() => map.getOrInsertComputed('new', () => 0), SyntaxError);
    throws(() => map.update('old', () => 0), SyntaxError);
    throws(() => map.compute('new', () => 0), SyntaxError);
    deepStrictEqual([...map], [['old', 1]]);
    equal(map.getOrInsert('old', 0), 1);
  },

  'an async callback is refused, and changes nothing'({ newMap, newSet }) {
    const refusal = { name: 'TypeError', message: /promise/i };
    for (const value of ['json', 'primitive', 'int32', saltedCodec]) {
      const map = newMap({ value }).set('old', 1);
      for (const method of ['update', 'compute']) {
        throws(() => map[method]('old', async () => 2), refusal);
      }
      throws(() => map.getOrInsertComputed('new', async () => 2), refusal);
      throws(() => map.deleteIf(async () => false), refusal);
      deepStrictEqual([...map], [['old', 1]]);
    }
    const set = newSet().add(1);
    throws(() => set.deleteIf(async () => false), refusal);
    throws(() => newSet().deleteIf('not a function'), /deleteIf takes a function/);
    equal(set.size, 1);
  },

  'compute inserts, replaces, deletes, or leaves absent'({ newMap }) {
    for (const value of ['int32', 'number', 'primitive', 'json', ...NOT_CANONICAL]) {
      const map = newMap({ value });
      const seen: unknown[] = [];
      const results = [undefined, 1, 2, undefined].map((next) => [
        map.compute('k', (...args: unknown[]) => {
          seen.push(args);
          return next;
        }),
        map.size,
      ]);
      deepStrictEqual(seen, [
        [undefined, false],
        [undefined, false],
        [1, true],
        [2, true],
      ]);
      deepStrictEqual(results, [
        [undefined, 0],
        [1, 1],
        [2, 1],
        [undefined, 0],
      ]);
    }
  },

  'compute runs again if the value changes under it'({ newMap }) {
    for (const value of ['int32', saltedCodec]) {
      const map = newMap({ value }).set('k', 1);
      const result = map.compute('k', (count: number) => {
        if (count === 1) map.set('k', 5);
        return count - 1 || undefined;
      });
      deepStrictEqual([result, map.get('k')], [4, 4]);
    }
  },

  'deleteIf deletes what its test picks, and counts it'({ newMap, newSet }) {
    notDeepStrictEqual(saltedCodec.encode(1), saltedCodec.encode(1));
    for (const value of ['int32', 'json', ...NOT_CANONICAL]) {
      const map = newMap({ key: 'int32', value }).setMany(range(90), range(90, 1));
      equal(
        map.deleteIf((n: number, key: number) => n === key + 1 && key >= 30),
        60,
      );
      deepStrictEqual(ascending(map.keys()), range(30));
    }
    // Such keys can be found only by their stored bytes.
    const set = newSet({ key: saltedCodec }).add('a').add('b');
    equal(
      set.deleteIf((value: string, key: string) => value === 'a' && key === 'a'),
      1,
    );
    deepStrictEqual([...set], ['b']);
  },

  'deleteIf spares an entry that changed after its test saw it'({ newMap }) {
    const map = newMap(INT32_MAP).setMany(range(3), range(3));
    const deleted = map.deleteIf((value: number, key: number) => {
      if (key === 0) map.set(key, value + 10);
      if (key === 1) map.delete(key);
      return true;
    });
    deepStrictEqual([deleted, [...map]], [1, [[0, 10]]]);
  },

  'a callback may change the bytes that it is given'({ newMap }) {
    const [key, other] = [Uint8Array.of(1), Uint8Array.of(2)];
    const map = newMap({ key: 'bytes', value: 'bytes' }).set(key, key).set(other, other);
    deepStrictEqual(
      map.compute(key, (value: Untyped) => value.fill(3)),
      Uint8Array.of(3),
    );
    const deleted = map.deleteIf((value: Untyped, given: Untyped) => {
      const isOther = value[0] === 2;
      value.fill(0);
      given.fill(0);
      return isOther;
    });
    deepStrictEqual([deleted, sorted(map)], [1, [[key, Uint8Array.of(3)]]]);
  },
};
