/** For each type: values that must all be told apart and kept exactly, and values to refuse. */
import { range } from '../random';

export interface Sample {
  name: string;
  type: unknown;
  /** No two are equal. */
  values: unknown[];
  invalid: unknown[];
}

const many = <T>(make: (n: number) => T): T[] => range(40, 2).map(make);
const INT32_EDGES = [0, 1, -1, 2 ** 31 - 1, -(2 ** 31), 2 ** 30, -(2 ** 30)];
const DOUBLES = [
  ...[0, 1, -1, 0.5, Number.NaN, Infinity, -Infinity, Number.MIN_VALUE, Number.MAX_VALUE],
  ...[2 ** 31, 2 ** 32, 2 ** 53, 1 + Number.EPSILON],
];
const STRINGS = [
  ...['', '\0', '\0\0', 'a', 'a\0', 'ab', 'abc', 'abcd', 'abcde', '1', 'ÿ', 'Ā', '\u6261', 'é'],
  ...['e\u0301', '😀', '\ud83d', '\ude00', '\ufffd', '\uffff', '__proto__'],
  ...['x'.repeat(3000), `${'x'.repeat(2999)}y`, '語'.repeat(700)],
];
const bytes = (...values: number[]): Uint8Array => Uint8Array.from(values);

interface Point {
  x: number;
  y: number;
}

/** A codec of fixed size. */
export const pointCodec = {
  size: 8,
  encode: ({ x, y }: Point): Uint8Array => new Uint8Array(Int32Array.of(x, y).buffer),
  decode(encoded: Uint8Array): Point {
    const [x, y] = new Int32Array(Uint8Array.from(encoded).buffer);
    return { x, y };
  },
};

const digestCodec = {
  size: 20,
  encode: (hex: string): Uint8Array => Uint8Array.from(Buffer.from(hex, 'hex')),
  decode: (encoded: Uint8Array): string => Buffer.from(encoded).toString('hex'),
};

const listCodec = {
  encode: (list: number[]): Uint8Array => Uint8Array.from(list),
  decode: (encoded: Uint8Array): number[] => [...encoded],
};

let salt = 0;

/** Never encodes a value to the same bytes twice running. */
export const saltedCodec = {
  encode: (value: unknown): Uint8Array => Buffer.from(JSON.stringify([salt++, value])),
  decode: (encoded: Uint8Array): unknown => JSON.parse(Buffer.from(encoded).toString())[1],
};

const builtIn = (name: string, values: unknown[], invalid: unknown[]): Sample => ({
  name,
  type: name,
  values,
  invalid,
});
const codec = (name: string, type: object, values: unknown[]): Sample => ({
  name,
  type,
  values,
  invalid: [],
});

export const KEY_SAMPLES: Sample[] = [
  builtIn('int32', [...INT32_EDGES, ...many((n) => n << 16)], [2 ** 31, 1.5, NaN, '1', 1n, null]),
  builtIn('uint32', [0, 1, 2 ** 31, 2 ** 32 - 1, ...many((n) => n)], [-1, 2 ** 32, 0.5, '1', 1n]),
  builtIn('number', [...DOUBLES, ...many((n) => n + 0.25)], ['1', 1n, null, undefined]),
  builtIn(
    'int64',
    [0n, 1n, -1n, 2n ** 63n - 1n, -(2n ** 63n), 2n ** 32n, ...many((n) => BigInt(n) << 32n)],
    [2n ** 63n, -(2n ** 63n) - 1n, 0.5, '1'],
  ),
  builtIn(
    'uint64',
    [0n, 1n, 2n ** 63n, 2n ** 64n - 1n, 2n ** 32n - 1n, ...many(BigInt)],
    [-1n, 2n ** 64n, 0.5, '1'],
  ),
  builtIn('string', [...STRINGS, ...many((n) => `key ${n}`)], [1, null, undefined, ['a']]),
  builtIn(
    'bytes',
    [
      ...[bytes(), bytes(0), bytes(0, 0), bytes(0, 0, 0, 0), bytes(255), new Uint8Array(2000)],
      ...many((n) => bytes(...range(n))),
    ],
    ['a', [0], 0, null],
  ),
  builtIn(
    'primitive',
    [
      ...[undefined, null, true, false, 'true', 'null', 0n, 1n, -1n, 2n ** 200n, -(2n ** 200n)],
      ...DOUBLES,
      ...STRINGS,
    ],
    [{}, [], Symbol('s'), () => 1],
  ),
  codec('a codec of 8 bytes', pointCodec, [{ x: 0, y: 0 }, ...many((n) => ({ x: n & 1, y: -n }))]),
  codec('a codec of 20 bytes', digestCodec, [
    ...range(20).map((at) => `${'00'.repeat(at)}01`.padEnd(40, '0')),
    ...['0'.repeat(40), 'f'.repeat(40)],
  ]),
  codec('a codec of any length', listCodec, [[], [0], ...many((n) => range(n))]),
];

export const VALUE_SAMPLES: Sample[] = [
  ...KEY_SAMPLES,
  builtIn(
    'json',
    [null, 0, '', '\ud800', false, [], {}, { a: [1, { b: null }] }, ...many((n) => ({ n }))],
    [1n, undefined, () => 1],
  ),
];
