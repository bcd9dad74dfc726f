import {
  Budget,
  explorePreemptions,
  exploreRandomly,
  exploreStops,
  Scheduler,
} from '@threadhash/testkit';
import { afterAll, describe, expect, test } from 'vitest';
import { SharedCache } from '../dist/index.js';
import { assertTidy, census, FULL, range, SEED } from './support.mjs';

const module = new URL('./programs.mjs', import.meta.url).href;
const scheduler = new Scheduler();
afterAll(() => scheduler.close());

const scale = Number(process.env.THREADHASH_EFFORT ?? (FULL ? 4 : 1));
const effort = () => ({ seed: SEED, budget: new Budget(2e4 * scale) });

/** `judge` gets the cache, what was logged, and the results of each thread's calls. */
function runnerOf({ options, filled = [], threads, judge }) {
  return (plan) => {
    const cache = new SharedCache({
      maxEntries: 2,
      maxBytes: 1 << 20,
      loadTimeoutMs: 500,
      ...options,
    });
    for (const key of filled) cache.set(key, 'old');
    cache.release();
    const inputs = threads.map((calls) => ({ handle: cache.handle, calls }));
    const blocks = threads.flat().some(([name]) => name === 'fetch');
    const judgeOutcome = (outcome) => {
      const logs = outcome.threads.map(({ log }) => log);
      const results = logs.map((log) => log.filter(({ name }) => name).map(({ result }) => result));
      const loads = logs.flat().filter(({ loaded }) => loaded);
      const timedOut = logs.flat().some((event) => event.timedOut);
      judge({ cache, logs, results, loads, timedOut });
    };
    return scheduler.run({ module, name: 'play', inputs, blocks, judge: judgeOutcome }, plan);
  };
}

/** The value is in the cache only if its load began after the other call had. */
function loadedOnlyAfterward({ cache, logs, loads }) {
  if (cache.has('k')) expect(loads[0].at).toBeGreaterThan(logs[1][0].start);
}

const RACES = {
  'three fetches run one loader': {
    threads: [...'abc'].map((value) => [['fetch', 'k', value]]),
    judge({ cache, results, loads }) {
      expect(loads.length).toBe(1);
      expect(results.flat()).toEqual(Array(3).fill(cache.get('k')));
    },
  },
  'one waiter takes over from a loader that fails': {
    threads: [null, 'b', 'c'].map((value) => [['fetch', 'k', value]]),
    judge({ cache, results, loads }) {
      expect(loads.length).toBe(results[0][0] === null ? 2 : 1);
      expect(results.slice(1).flat()).toEqual(Array(2).fill(cache.get('k')));
    },
  },
  'a set wins over a load': {
    threads: [[['fetch', 'k', 'a']], [['set', 'k', 'set']], [['fetch', 'k', 'c']]],
    judge: ({ cache }) => expect(cache.get('k')).toBe('set'),
  },
  'a delete wins over a load': {
    threads: [[['fetch', 'k', 'a']], [['delete', 'k']]],
    judge: loadedOnlyAfterward,
  },
  'writers evict each other': {
    options: { maxEntries: 1 },
    filled: ['x'],
    threads: [
      [['set', 'a', 'a']],
      [
        ['set', 'b', 'b'],
        ['set', 'a', 'a'],
      ],
      [['fetch', 'c', 'c']],
    ],
    judge({ cache }) {
      for (const key of 'abc') expect([key, undefined]).toContain(cache.get(key));
    },
  },
  'entries of different sizes race': {
    options: { maxEntries: 9, maxSize: 30 },
    filled: [...'xyz'],
    threads: [[['set', 'x', 'x'.repeat(20)]], [['set', 'a', 'a'.repeat(15)]], [['delete', 'y']]],
    judge: ({ cache }) => expect(cache.get('x')).not.toBe('old'),
  },
  'a key that is overwritten stays present': {
    options: { maxEntries: 5 },
    filled: ['k'],
    threads: [
      [
        ['get', 'k'],
        ['get', 'k'],
      ],
      [['set', 'k', 'b']],
      [['set', 'k', 'c']],
    ],
    judge: ({ results }) => expect(results[0]).not.toContain(undefined),
  },
};

describe.each(Object.entries(RACES))('%s', (_, race) => {
  const run = runnerOf({
    ...race,
    judge(outcome) {
      // Time passes only when no thread can run, so a timeout means that a ring was missed.
      expect(outcome.timedOut).toBe(false);
      race.judge(outcome);
      assertTidy(outcome.cache);
    },
  });
  test('with up to two preemptions', () => explorePreemptions(run, effort()));
  test('in random schedules', () => exploreRandomly(run, effort()));
});

/** Fresh entries fill the cache exactly, and leave nothing of the old ones. */
function expectNoDrift(cache, keys = range(6)) {
  for (const key of keys) cache.set(key, key);
  expect(keys.filter((key) => cache.has(key)).length).toBe(2);
  expect(census(cache)).toMatchObject({
    records: 2,
    frames: 2,
    total: 2,
    totalBytes: 32,
  });
}

const killAt = (at) => ({ stop: { at, fate: 'kill' } });
const everyPoint = () => ({ seed: SEED, budget: new Budget(FULL ? Infinity : 4e4 * scale) });
const FULL_CACHE = { options: { maxSize: 32 }, filled: ['x', 'y'] };

test.each([
  ['set', 'k', 'value'],
  ['set', 'x', 'value'],
  ['delete', 'x'],
])('a kill at any point of %s(%s) leaves the bounds as they were', async (...call) => {
  const run = runnerOf({
    ...FULL_CACHE,
    threads: [[call]],
    judge: ({ cache }) => expectNoDrift(cache),
  });
  await exploreStops(run, everyPoint(), (at) => [killAt(at)]);
});

test.each(['recover', 'the timeout'])(
  'a waiter gets a value after a kill at any point of a load, by %s',
  async (means) => {
    const recovers = means === 'recover';
    const run = runnerOf({
      ...FULL_CACHE,
      threads: [[['fetch', 'k', 'a']], [['fetch', 'k', 'b']], recovers ? [['recover']] : []],
      judge({ cache, results, timedOut }) {
        expect(results[1]).toEqual([cache.get('k')]);
        if (recovers) expect(timedOut).toBe(false);
        expectNoDrift(cache);
      },
    });
    await exploreStops(run, everyPoint(), (at) => [{ ...killAt(at), afterKill: 2 }]);
  },
);

test('a writer that stalls at any point, while the cache turns over, leaves nothing behind', async () => {
  const turnover = range(5).map((key) => ['set', key, key]);
  const threads = [[['set', 'k', 'value']], turnover];
  const judge = ({ cache }) => {
    assertTidy(cache);
    // A frame that has been given the wrong hash shows only when its entry is evicted.
    expectNoDrift(cache, range(6, 10));
  };
  const run = runnerOf({ ...FULL_CACHE, threads, judge });
  await exploreStops(run, everyPoint(), (at) => [{ stop: { at, fate: 'stall' } }]);
});

test('a stalled writer cannot put its hash in a frame that the evicted key has taken back', async () => {
  const run = runnerOf({
    options: { maxEntries: 1 },
    filled: ['x'],
    threads: [[['set', 'k', 'value']], [['set', 'x', 'again']]],
    judge: ({ cache }) => assertTidy(cache.set('z', 'last')),
  });
  await exploreStops(run, everyPoint(), (at) => [{ stop: { at, fate: 'stall' } }]);
});
