/**
 * Concurrent tests speak of keys and values as small numbers. A shape spells them in one of the
 * ways that a table stores things: inline, in two words, or in blocks of their own.
 */
import { inspect } from 'node:util';
import type { Options } from './registration';

interface Spelling {
  write(n: number): unknown;
  /** Throws on what `write` cannot have given: a torn or freed value. */
  read(stored: unknown): number;
}

export interface Shape {
  options: Options;
  key: Spelling;
  /** Absent for a set. */
  value?: Spelling;
  /** Whether `increment` adds to the numbers that the values spell. */
  counts?: boolean;
}

function spelling(write: (n: number) => unknown, guess: (stored: never) => number): Spelling {
  return {
    write,
    read(stored) {
      const n = guess(stored as never);
      if (Number.isInteger(n) && write(n) === stored) return n;
      throw new Error(`The table returned ${inspect(stored)}, which nobody wrote`);
    },
  };
}

/** Poison is far outside this range, so it cannot pass for a number. */
const small = (n: number): number => (n >= 0 && n < 2 ** 24 ? n : Number.NaN);
const BOTH_HALVES = 0x1_0000_0001n;

const word = spelling((n) => n, small);
const twoWords = spelling(
  (n) => BigInt(n) * BOTH_HALVES,
  (stored: bigint) => small(Number(stored / BOTH_HALVES)),
);
/** From here up, a string is so long that a tiny arena must grow to hold it. Multiples are longer. */
export const BULKY = 100_000;
/** No less than the length of the string for each BULKY. */
export const BULKY_BYTES = 2200;
const text = spelling(
  (n) => `${n} is spelt as ${n}`.repeat(80 * Math.floor(n / BULKY) || 1),
  Number.parseInt,
);
/** Two in three of these are short enough for a key to lie in its entry. */
const mixedText = spelling((n) => (n % 3 === 0 ? text.write(n) : `${n} short`), Number.parseInt);

export const SHAPES = {
  'int32 map': { options: { key: 'int32', value: 'int32' }, key: word, value: word, counts: true },
  'string map': { options: { key: 'string', value: 'string' }, key: text, value: text },
  'int32 set': { options: { key: 'int32' }, key: word },
  'int64 map': { options: { key: 'int64', value: 'int64' }, key: twoWords, value: twoWords },
  'string set': { options: { key: 'string' }, key: mixedText },
  'colliding map': {
    options: {
      key: 'string',
      value: 'int32',
      hash: (key: string) => Number.parseInt(key, 10) >> 2,
    },
    key: text,
    value: word,
    counts: true,
  },
} satisfies Record<string, Shape>;

export type ShapeName = keyof typeof SHAPES;
export const SHAPE_NAMES = Object.keys(SHAPES) as ShapeName[];
