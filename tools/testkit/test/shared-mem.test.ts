// The allocator and the eras under the scheduler, with no table in between.
import { Arena, auditHeap, PAYLOAD } from '@threadhash/shared-mem';
import { afterAll, describe, expect, test } from 'vitest';
import {
  Budget,
  explorePreemptions,
  exploreRandomly,
  exploreStops,
  Scheduler,
} from '../dist/index.js';
import { read, replace } from './heap-program.mjs';

const module = new URL('./heap-program.mjs', import.meta.url).href;
const scheduler = new Scheduler();
afterAll(() => scheduler.close());

// In words: pooled, across words of the bitmap, and long enough to have a prefix.
const [SHORT, WIDE, LONG] = [8, 200, 1100];
const SCENARIOS = {
  'reuse under a reader': [['read'], [SHORT, SHORT, SHORT, SHORT]],
  'rival claims of wide ranges': [
    [WIDE, WIDE],
    [WIDE, 'read'],
  ],
  'rival growth': [
    [LONG, 'read'],
    [LONG, 'read'],
  ],
  'tidying of an idle slot': [
    [SHORT, 'reclaim'],
    [WIDE, SHORT],
    ['read', 'reclaim'],
  ],
};

const runnerOf = (threads) => (plan) => {
  const tuning = {
    retireBatch: 1,
    poolWords: 16,
    growthBytes: 64,
    poison: true,
    firstEra: 2 ** 32 - 2,
  };
  const arena = new Arena({ maxBytes: 1 << 17, tuning });
  const { lease, handle } = arena;
  lease.enter();
  const holder = lease.tryAllocateZeroed(PAYLOAD + 1);
  const root = holder + PAYLOAD;
  replace(lease, root, SHORT);
  lease.release();

  const judge = (outcome, threadIds) => {
    const { killed } = outcome.threads[0];
    read(lease, root);
    const audit = () => auditHeap(arena, (visit) => [holder, lease.words[root]].forEach(visit));
    if (!killed) expect(audit()).toMatchObject({ faults: [], leakedBytes: 0, miscountedBytes: 0 });
    arena.recover(threadIds[0]);
    const { faults, leakedBytes, retiredBytes } = audit();
    expect({ faults, retiredBytes }).toEqual({ faults: [], retiredBytes: 0 });
    // A killed thread strands the one block in its hands, at most.
    expect(leakedBytes).toBeLessThanOrEqual(killed ? 4 * LONG + 16 : 0);
  };
  const inputs = threads.map((steps) => ({ handle, root, steps }));
  return scheduler.run({ module, name: 'play', inputs, judge }, plan);
};

const effort = (units) => ({ seed: 1, budget: new Budget(units) });

describe.each(Object.entries(SCENARIOS))('%s', (_, threads) => {
  test('keeps each block with one owner, under preemption', async () => {
    await explorePreemptions(runnerOf(threads), effort(1e6));
    await exploreRandomly(runnerOf(threads), effort(3e5));
  });

  test('survives a stall and a kill at every step', async () => {
    const plansAt = (at) => ['stall', 'kill'].map((fate) => ({ stop: { at, fate } }));
    expect((await exploreStops(runnerOf(threads), effort(Infinity), plansAt)).complete).toBe(true);
  });
});
