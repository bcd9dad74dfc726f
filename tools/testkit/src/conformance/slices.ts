/** Keys that lie in one buffer are the same keys as the strings that they spell. */
import { deepStrictEqual, equal, throws } from 'node:assert/strict';
import { createRequire } from 'node:module';
import { type Slices, slices } from '@threadhash/collection';
import { Random, range } from '../random';
import type { Options } from '../tables/registration';
import { type Checks, sorted } from './context';
import { pointCodec } from './samples';

const TEXTS = [
  ...['', '\0', 'a\0', '1', 'é', 'e\u0301', 'ÿ', 'Ā', '語', '😀', '\u{10ffff}', '\ufffd', '\uffff'],
  ...['\ufeff', '\ufeffa', 'a\ufeff', 'a', 'crème brûlée'],
  // Around each length at which some table changes how it keeps a key.
  ...[4, 11, 16, 32, 128, 236, 256].flatMap((length) =>
    [-1, 0, 1].flatMap((more) => ['x', 'é', '語'].map((last) => last.padStart(length + more, 'x'))),
  ),
  '語'.repeat(700),
];

/** Cut short, a lone continuation, overlong, a surrogate, beyond Unicode, and never valid. */
const NOT_UTF8 = ['e8aa', '80', 'c080', 'e08080', 'eda080', 'f4908080', 'ff', 'c328'];

const TEXT_TABLES: Options[] = [
  { key: 'string' },
  { key: 'primitive' },
  { key: 'string', hash: (key: string) => key.length },
];

/** As an Arrow column: each key ends where the next starts. */
function column(keys: (string | Uint8Array)[], make = slices): Slices {
  const parts = keys.map((key) => Buffer.from(key));
  let end = 0;
  const ends = parts.map(({ length }) => {
    end += length;
    return end;
  });
  return make(Buffer.concat(parts), Int32Array.of(0, ...ends));
}

export const sliceChecks: Checks = {
  'slices name the same keys as strings do, in every bulk method'({ newSet, newMap, seed }) {
    const random = new Random(seed);
    const drawn = range(300).map(() => random.pick(TEXTS));
    const distinct = sorted(new Set(drawn));
    const held = TEXTS.map((text) => Number(drawn.includes(text)));
    const counts = TEXTS.map((text) => drawn.filter((key) => key === text).length);
    for (const options of TEXT_TABLES) {
      const set = newSet(options);
      const added = new Uint8Array(drawn.length);
      equal(set.addMany(column(drawn), added), distinct.length);
      deepStrictEqual(
        [...added],
        drawn.map((key, n) => Number(drawn.indexOf(key) === n)),
      );
      deepStrictEqual(sorted(set), distinct);
      deepStrictEqual(
        TEXTS.map((text) => Number(set.has(text))),
        held,
      );
      deepStrictEqual([...set.hasMany(column(TEXTS))], held);

      const map = newMap({ ...options, value: 'int32' });
      for (const text of TEXTS) map.set(text, 0);
      map.incrementMany(column(drawn));
      deepStrictEqual(
        TEXTS.map((text) => map.get(text)),
        counts,
      );
      map.setMany(column(TEXTS), range(TEXTS.length)).incrementMany(column(TEXTS), counts);
      const sums = counts.map((count, n) => count + n);
      deepStrictEqual(map.getMany(column([...TEXTS, 'absent'])), [...sums, undefined]);
      deepStrictEqual([...map.getMany(column(TEXTS), new Int32Array(TEXTS.length))], sums);
      equal(map.deleteMany(column(drawn)), distinct.length);
      deepStrictEqual(sorted(map.keys()), sorted(TEXTS.filter((_, n) => !held[n])));
    }
  },

  "in a table of 'bytes', a slice is its bytes"({ newSet }) {
    const keys = ['', '00', '0000', 'ab'.repeat(300), ...NOT_UTF8].map((hex) =>
      Uint8Array.from(Buffer.from(hex, 'hex')),
    );
    for (const hash of [undefined, (key: Uint8Array) => key.length]) {
      const set = newSet({ key: 'bytes', hash });
      equal(set.addMany(column(keys)), keys.length);
      deepStrictEqual(sorted(set), sorted(keys));
      equal(set.deleteMany(keys), keys.length);
    }
  },

  'slices may overlap, come in any order, and lie in a larger or shared buffer'({ newMap }) {
    const map = newMap({ key: 'string', value: 'int32' });
    const text = Buffer.from('one two thré');
    const Buffers = [ArrayBuffer, SharedArrayBuffer];
    for (const [Memory, Offsets] of [
      [Buffers[0], Int32Array],
      [Buffers[1], Uint32Array],
    ] as const) {
      const bytes = new Uint8Array(new Memory(64)).fill(0xff).subarray(5, 5 + text.length);
      bytes.set(text);
      const offsets = Offsets.of(99, 8, 0, 0, 4, 13, 13, 3, 7, 7, 13);
      map.incrementMany(slices(bytes, offsets.subarray(1, 6), offsets.subarray(6)));
    }
    const keys = ['', 'one', 'one two', 'thré', 'two'];
    deepStrictEqual(sorted(map), sorted(keys.map((key) => [key, 2])));
    for (const starts of [[], [0]]) {
      deepStrictEqual(map.getMany(slices(new Uint8Array(0), Int32Array.from(starts))), []);
    }
  },

  'invalid UTF-8 is refused by writes and absent to lookups'({ newSet }) {
    for (const options of TEXT_TABLES) {
      const set = newSet(options);
      for (const bad of NOT_UTF8.flatMap((hex) => [hex, '61'.repeat(30) + hex])) {
        const bytes = Buffer.from(bad, 'hex');
        const keys = column(['before', bytes, 'after']);
        set.add(bytes.toString()).add(bytes.toString('latin1'));
        throws(() => set.addMany(keys), { name: 'TypeError', message: /UTF-8.*slice 1/ });
        deepStrictEqual([[...set.hasMany(keys)], set.deleteMany(keys)], [[1, 0, 0], 1]);
      }
      // The two halves of one character.
      const halves = slices(Buffer.from('é'), Int32Array.of(0, 1, 2));
      throws(() => set.addMany(halves), /slice 0/);
      deepStrictEqual([...set.add('é').hasMany(halves)], [0, 0]);
    }
  },

  'a range outside the bytes is a RangeError, after the keys before it'({ newSet }) {
    // Within its buffer, on both sides.
    const bytes = Buffer.from('..abcd..').subarray(2, 6);
    const ranges = [
      [-1, 1],
      [2, 1],
      [3, 5],
      [5, 5],
      [0, 2 ** 31],
      [2 ** 32 - 2, 2 ** 32 - 1],
    ];
    for (const options of [...TEXT_TABLES, { key: 'bytes' }]) {
      const set = newSet(options);
      for (const Offsets of [Int32Array, Uint32Array]) {
        for (const [start, end] of ranges) {
          const keys = slices(bytes, Offsets.of(0, start, 1), Offsets.of(1, end, 2));
          const refusal = { name: 'RangeError', message: /Slice 1/ };
          throws(() => set.addMany(keys), refusal);
          throws(() => set.hasMany(keys), refusal);
          equal(set.size, 1);
          throws(() => set.deleteMany(keys), refusal);
          equal(set.size, 0);
        }
      }
    }
  },

  'slices of the wrong arrays, or for the wrong type of key, are refused'({ newSet }) {
    const [bytes, starts] = [new Uint8Array(8), Int32Array.of(0, 8)];
    const make = slices as (...args: unknown[]) => unknown;
    throws(() => make('text', starts), /Uint8Array/);
    throws(() => make(bytes, [0, 8]), /Int32Array/);
    throws(() => make(bytes, starts, BigInt64Array.of(0n, 8n)), /BigInt64Array/);
    throws(() => make(bytes, starts, Int32Array.of(8)), RangeError);
    for (const key of ['int32', 'uint64', pointCodec]) {
      throws(() => newSet({ key }).addMany(slices(bytes, starts)), /slices need keys/);
    }
  },

  "a value's codec may run a batch of its own within a batch"({ newMap, newSet }) {
    const inner = newSet({ key: 'string' });
    const value = {
      encode: (n: number) => Uint8Array.of(n, inner.addMany(column([`inner ${n}`, 'x']))),
      decode: (bytes: Uint8Array) => bytes[0],
    };
    const map = newMap({ key: 'string', value }).setMany(column(TEXTS), range(TEXTS.length));
    deepStrictEqual(map.getMany(TEXTS), range(TEXTS.length));
  },

  'slices may come from the CommonJS build, or in a message'({ newSet }) {
    const required = createRequire(import.meta.url)('@threadhash/collection');
    equal(required.slices === slices, false);
    for (const keys of [column(TEXTS, required.slices), structuredClone(column(TEXTS))]) {
      const set = newSet({ key: 'string' });
      set.addMany(keys);
      deepStrictEqual(sorted(set), sorted(TEXTS));
    }
  },

  async "an Apache Arrow column's buffers are slices, and the column is an iterable"({ newMap }) {
    const { Utf8, vectorFromArray } = await import('apache-arrow');
    const vector = vectorFromArray(['left out', ...TEXTS, 'also left out'], new Utf8()).slice(
      1,
      -1,
    );
    const map = newMap({ key: 'string', value: 'int32' });
    for (const { values, valueOffsets, length } of vector.data) {
      map.incrementMany(slices(values, valueOffsets.subarray(0, length + 1)));
    }
    deepStrictEqual(sorted(map), sorted(TEXTS.map((text) => [text, 1])));
    deepStrictEqual(map.getMany(vector.slice(1, 4)), [1, 1, 1]);
  },
};
