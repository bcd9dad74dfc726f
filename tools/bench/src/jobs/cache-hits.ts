// One thread reads values that are all in the cache, beside a plain map of the same entries.
import { importCache } from './cache';
import { ours, wayOf } from './entrants';
import type { Job, Runner, ScriptWay, Seat } from './job';
import { batchesOf, Feed, type Keys, makeKeys } from './keys';
import { Zipf } from './zipf';

const KEYS = 2000;
const HITS = 90_000;
const TEXT_LENGTH = 500;

interface Readable {
  get(key: unknown): unknown;
  set(key: unknown, value: unknown): unknown;
}

interface Values {
  type: 'string' | 'primitive';
  valueFor(id: number): unknown;
  isRight(value: unknown): boolean;
}

const TEXTS: Values = {
  type: 'string',
  valueFor: (id) => `${id}`.padEnd(TEXT_LENGTH, ' A page that took a while to render.'),
  isRight: (value) => typeof value === 'string' && value.length === TEXT_LENGTH,
};

const NUMBERS: Values = {
  type: 'primitive',
  valueFor: (id) => id,
  isRight: (value) => typeof value === 'number',
};

const typesOf = ({ type }: Values) => ({ key: type, value: type });

function hitting(cache: Readable, seat: Seat<Keys>, { valueFor, isRight }: Values): Runner {
  const feed = new Feed(seat);
  for (let id = 0; id < seat.input.range; id++) cache.set(feed.key(id), valueFor(id));
  let misses = 0;
  return {
    turn(turn, clock) {
      for (const ids of batchesOf(feed.drawsOf(turn))) {
        const keys = feed.keys(ids);
        clock.start();
        for (const key of keys) misses += +!isRight(cache.get(key));
        clock.stop(keys.length);
      }
    },
    answer: () => [misses],
  };
}

const cacheWay = (name: string, ttlMs: number, values: Values): ScriptWay<Keys> => ({
  name,
  threads: 1,
  origin: 'threadhash',
  async start(seat) {
    const { SharedCache } = await importCache();
    const cache = new SharedCache({ ...typesOf(values), ttlMs, maxEntries: seat.input.range });
    return hitting(cache, seat, values);
  },
});

const flat = ours('flat', 'Map');

const hits = (id: string, column: string, values: Values): Job<Keys> => ({
  id,
  section: 'stores',
  title: 'Read cached values',
  column,
  items: 'hits',
  turns: 5,
  passes: 9,
  input({ divisor }) {
    const keys = makeKeys(divisor, 'uuid', KEYS, HITS);
    new Zipf(keys.range, 0).fill(keys.draws);
    return keys;
  },
  expected: () => [0],
  ways: [
    // The caches' threads use no other table first, so neither does this one.
    wayOf<Keys>(
      { ...flat, load: (settings) => flat.load({ ...settings, exercised: false }) },
      1,
      (library, seat) => hitting(library.open(typesOf(values)) as Readable, seat, values),
    ),
    cacheWay('SharedCache', Infinity, values),
    cacheWay('SharedCache, with ttlMs', 3_600_000, values),
  ],
});

export const cacheHitJobs = [
  hits('cache-hits', '500 characters', TEXTS),
  hits('cache-hits-numbers', 'Numbers, default types', NUMBERS),
];
