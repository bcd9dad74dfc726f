import {
  auditAtRest,
  Budget,
  explorePreemptions,
  exploreRandomly,
  exploreStops,
  Scheduler,
} from '@threadhash/testkit';
import { afterAll, describe, expect, test } from 'vitest';
import { Arena, FlatMap } from '../dist/index.js';
import { buildScheduled } from './scheduled/build';
import { oneHash } from './scheduled/view-programs.mjs';

const module = (await buildScheduled('views')).href;
const programs = new URL('./scheduled/view-programs.mjs', import.meta.url).href;
const scheduler = new Scheduler();
afterAll(() => scheduler.close());

const seed = Number(process.env.THREADHASH_SEED ?? 1);
const effort = () => ({ seed, budget: new Budget(5e4 * (process.env.THREADHASH_EFFORT ?? 1)) });

const SHAPES = {
  'int32 keys': { key: 'int32', keyOf: (n) => n },
  'keys with one hash': { key: 'string', collides: true, keyOf: (n) => `${n}` },
  'long keys with one hash': { key: 'string', collides: true, keyOf: (n) => `${n}`.padEnd(300) },
};

const byHash = ['deleteByHash', 1, 'old 1'];
/** Enough to free the first value, and to write another where it lay. */
const overwrites = [...'abcdef'].map((letter) => ['swap', 1, `new ${letter}`]);
const inserts = [4, 5, 6, 7].map((n) => ['swap', n, `new ${n}`]);

// The map starts with the keys 1 to 3, which fill its page. `judge` gets each thread's results.
const RACES = {
  'of two deletes, one wins': {
    threads: [[byHash], [byHash]],
    judge: ([[first], [second]], left) => expect([first, left]).toEqual([!second, undefined]),
  },
  'a delete by hash meets one by key': {
    threads: [[byHash], [['take', 1]]],
    judge: ([[won], [taken]]) => expect(taken).toBe(won ? undefined : 'old 1'),
  },
  'a delete spares a newer value': {
    threads: [[byHash], overwrites],
    judge([[won], [replaced]], left) {
      expect([replaced, left]).toEqual([won ? undefined : 'old 1', 'new f']);
    },
  },
  'a delete finds its entry while the page is replaced': {
    threads: [[byHash], inserts],
    judge: ([[won]], left) => expect([won, left]).toEqual([true, undefined]),
  },
  'a delete finds a value that lies in memory which has just been added': {
    // The first write uses up the memory that the deleter can see.
    threads: [[byHash], [...'ab'].map((filler) => ['swap', 1, 'old 1'.padEnd(200_000, filler)])],
    judge: ([[won]]) => expect(won).toBe(true),
  },
  'a view reads a whole value while that is overwritten': {
    threads: [[['read', 1]], overwrites],
    judge: ([[read]]) => expect(read).toMatch(/^(old 1|new [a-f])$/),
  },
};

function runnerOf({ key, collides, keyOf }, { threads, judge }) {
  return (plan) => {
    const tuning = { poison: true, retireBatch: 1 };
    const arena = new Arena({ maxBytes: 2 ** 20, tuning });
    const hash = collides ? oneHash : undefined;
    const map = new FlatMap({ key, value: 'string', hash, arena, pageEntries: 3, seed });
    for (const n of [2, 1, 3]) map.set(keyOf(n), `old ${n}`);
    map.release();
    const inputs = threads.map((calls) => ({
      module,
      handle: map.handle,
      collides,
      calls: calls.map(([name, n, ...rest]) => [name, keyOf(n), ...rest]),
    }));
    const judgeOutcome = (outcome) => {
      const results = outcome.threads.map(({ log }) => log);
      judge(results, map.get(keyOf(1)));
      expect([2, 3].map((n) => map.get(keyOf(n)))).toEqual(['old 2', 'old 3']);
      expect(map.size).toBe([...map].length);
      auditAtRest([map]);
    };
    return scheduler.run({ module: programs, name: 'play', inputs, judge: judgeOutcome }, plan);
  };
}

describe.each(Object.entries(SHAPES))('with %s', (_, shape) => {
  test.each(Object.entries(RACES))('%s', async (_, race) => {
    const run = runnerOf(shape, race);
    const everyPoint = { seed, budget: new Budget(Infinity) };
    await exploreStops(run, everyPoint, (at) => [{ stop: { at, fate: 'stall' } }]);
    await explorePreemptions(run, effort());
    await exploreRandomly(run, effort());
  });
});
