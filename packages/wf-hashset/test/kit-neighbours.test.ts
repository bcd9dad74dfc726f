import {
  auditAtRest,
  Budget,
  exploreRandomly,
  exploreStops,
  Scheduler,
  settings,
} from '@threadhash/testkit';
import { afterAll, describe, expect, test } from 'vitest';
import { ERA } from '../../shared-mem/src/memory/offsets';
import {
  Arena,
  arrayBucket,
  arrayOptBucket,
  listBucket,
  WaitFreeMap,
  WaitFreeSet,
} from '../dist/index.js';
import { addAnnounced, boardOf, KEY, perform } from './neighbours.mjs';
import { stepBound } from './table';

const module = new URL('./neighbours.mjs', import.meta.url).href;
const TUNING = { retireBatch: 1, poolWords: 8, growthBytes: 64, poison: true };
/** What a killed thread's one operation may leak. */
const STRANDED_BYTES = 1024;
/** Enough to be answered, to load a pointer, and to see its block freed. */
const CHURNED_STEPS = 4;
const VARIANTS = {
  AdaptiveOpt: { fastPathAttempts: 1 },
  WFArray: { fastPathAttempts: 0, bucket: arrayBucket },
  WFList: { fastPathAttempts: 0, bucket: listBucket },
};

const scheduler = new Scheduler();
afterAll(() => scheduler.close());
const effort = (seconds) => ({ seed: settings.seed, budget: new Budget(1e6 * seconds) });

/** Runs one role in each thread, and checks the counter that they share and the heap. */
function run(options, roles, plan, { firstTicket = 0, inspect = () => {} } = {}) {
  const arena = new Arena({ maxBytes: 1 << 22, tuning: TUNING });
  const maps = [0, 1].map(() => new WaitFreeMap({ arena, seed: 1, maxLoad: 1, ...options }));
  const [map] = maps;
  map.set(KEY, 0n).release();
  arena.lease.words[boardOf(map)] = firstTicket;
  const handles = maps.map(({ handle }) => handle);
  const inputs = roles.map((role) => ({ handles, ...role }));

  function judge({ threads }, threadIds) {
    const { killed } = threads[0];
    if (!killed) expectExactlyOnce(threads, map.get(KEY));
    inspect(maps, threads, threadIds[0]);
    if (killed) map.recover(threadIds[0]);
    auditAtRest(maps, killed ? STRANDED_BYTES : 0);
  }
  return scheduler.run({ module, name: 'play', inputs, judge, maxCalls: 1e8 }, plan);
}

function expectExactlyOnce(threads, total) {
  const logs = threads.map(({ log }) => log.filter(({ result }) => result !== undefined));
  const sums = logs.flat().filter(({ step }) => step !== 'get');
  expect(sums.map(({ result }) => Number(result)).sort((a, b) => a - b)).toEqual(
    Array.from({ length: Number(total) }, (_, index) => index + 1),
  );
  for (const log of logs) {
    const seen = [0, ...log.map(({ result }) => Number(result)), Number(total)];
    expect(seen).toEqual([...seen].sort((a, b) => a - b));
  }
}

const RIVALS = {
  'only churn a second table': [['neighbour']],
  'churn both tables': [
    ['neighbour', 'increment', 'fill'],
    ['neighbour', 'increment', 'drain'],
  ],
  'churn a second table, and seldom help': [
    ...Array(20).fill(['neighbour']),
    ['increment', 'fill', 'drain'],
  ],
};

describe.each(Object.entries(VARIANTS))('%s, scheduled beside a second table:', (_, options) => {
  describe.each(Object.entries(RIVALS))('while rivals %s,', (_, rounds) => {
    test.each(['get', 'increment'])('%s ends under the bound', async (step) => {
      const bound = stepBound(options.fastPathAttempts, 2);
      const { threads } = await run(options, [{ steps: [step] }, { rounds }], { harass: bound });
      expect(threads[0].log[0].result).toBeTypeOf('bigint');
      expect(threads[0].calls).toBeLessThan(bound);
    });
  });

  test('increments take effect once each while the tickets wrap', async () => {
    const steps = ['increment', 'get', 'neighbour', 'increment', 'get', 'increment'];
    const roles = [{ steps }, { steps }, { steps: ['fill', 'neighbour', 'increment', 'drain'] }];
    for (const firstTicket of [2 ** 31 - 4, -4]) {
      let wraps = 0;
      const inspect = ([map]) => {
        wraps += Number(map.arena.lease.words[boardOf(map)] < 0 !== firstTicket < 0);
      };
      await exploreRandomly(
        (plan) => run(options, roles, plan, { firstTicket, inspect }),
        effort(0.2),
      );
      expect(wraps).toBeGreaterThan(0);
    }
  });

  test('a call that holds blocks younger than its era is right, wherever it stalls', async () => {
    for (const step of ['get', 'increment']) {
      for (let harass = 1, calls = Infinity; harass < calls; harass++) {
        const rounds = [
          ...Array(harass - 1).fill(['neighbour', 'renew']),
          ['fill', 'increment', 'drain', 'increment'],
        ];
        const { threads } = await run(options, [{ steps: [step] }, { rounds }], { harass });
        calls = threads[0].calls;
      }
    }
  });

  test('a call that is answered at any step follows no pointer that it loads later', async () => {
    const churn = ['neighbour', 'increment', 'fill', 'drain'];
    for (let alone = 0, calls = Infinity; alone < calls; alone++) {
      const rounds = [...Array(alone).fill(['neighbour']), ...Array(CHURNED_STEPS).fill(churn)];
      const roles = [{ steps: ['increment'] }, { rounds }];
      const { threads } = await run(options, roles, { harass: rounds.length });
      calls = threads[0].calls;
    }
  });
});

describe('scheduled, a thread killed at any step of an announced write', () => {
  const killAtEachStep = (inspect) =>
    killInEachRun((plan) => run(VARIANTS.WFArray, [{ steps: ['increment'] }], plan, { inspect }));

  async function killInEachRun(runner) {
    const killAt = (at) => [{ stop: { at, fate: 'kill' } }];
    expect((await exploreStops(runner, effort(60), killAt)).complete).toBe(true);
  }

  test('pins no later garbage of either table, with no recovery', async () => {
    await killAtEachStep(([map, neighbour]) => {
      const before = map.stats().bytesInUse;
      perform([...Array(50).fill('neighbour'), ...Array(100).fill('increment')], map, neighbour);
      expect(map.stats().bytesInUse - before).toBeLessThan(2048);
    });
  });

  test('pins no records of later lookups, though nobody writes', async () => {
    await killAtEachStep(([map]) => {
      const before = map.stats().bytesInUse;
      const { load } = Atomics;
      // The era moves at each step, so that every lookup is announced.
      Atomics.load = (words, at) => {
        words[ERA]++;
        return load(words, at);
      };
      try {
        perform(Array(100).fill('get'), map);
      } finally {
        Atomics.load = load;
      }
      expect(map.stats().bytesInUse - before).toBeLessThan(2048);
    });
  });

  test('has its write done once by the next writer, or never', async () => {
    const outcomes = new Set();
    await killAtEachStep(([map]) => {
      const seen = map.get(KEY);
      const next = map.increment(KEY, 1n);
      outcomes.add(`${seen} then ${next}`);
      expect(map.increment(KEY, 1n)).toBe(next + 1n);
    });
    expect([...outcomes].sort()).toEqual(['0 then 1', '0 then 2', '1 then 2']);
  });

  test.each([
    ['packed cells', { key: 'int32' }],
    ['int32 arrays', { key: 'int32', bucket: arrayOptBucket }],
    ['numbers', { key: 'number' }],
  ])('is helped before any fast change to a set of %s', async (_, options) => {
    let helped = 0;
    await killInEachRun((plan) => {
      const set = new WaitFreeSet({ ...options, capacity: 100, maxBytes: 1 << 18 });
      const { handle } = set;
      function judge() {
        const before = set.has(1);
        const after = set.add(2).has(1);
        helped += Number(after && !before);
        addAnnounced({ handle, key: 3 });
        expect(set.has(1)).toBe(after);
      }
      return scheduler.run(
        { module, name: 'addAnnounced', inputs: [{ handle, key: 1 }], judge },
        plan,
      );
    });
    expect(helped).toBeGreaterThan(0);
  });

  test('changes nothing more once it is recovered', async () => {
    await killAtEachStep(([map], [{ killed }], id) => {
      // Takes a slot first: to announce in the dead thread's would end its announcement anyway.
      map.has(KEY);
      if (killed) map.recover(id);
      const seen = map.get(KEY);
      expect(map.increment(KEY, 1n)).toBe(seen + 1n);
    });
  });
});

test.each(['get', 'increment'])(
  'scheduled, a second table starves a %s that never asks for help',
  async (step) => {
    const roles = [{ steps: [step] }, { rounds: RIVALS['only churn a second table'] }];
    const harass = stepBound(1, 2);
    const { threads } = await run({ fastPathAttempts: 2 ** 30 }, roles, { harass });
    expect(threads[0].calls).toBeGreaterThan(harass);
  },
);
