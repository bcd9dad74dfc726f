import { afterAll, describe, expect, test } from 'vitest';
import {
  Budget,
  explorePreemptions,
  exploreRandomly,
  exploreStops,
  Scheduler,
  settings,
} from '../../../tools/testkit/dist/index.js';
import { leaveHalfWritten, startTicketsAt } from './lock-internals';
import { calls, create, FIRST, open } from './lock-programs.mjs';

const module = new URL('./lock-programs.mjs', import.meta.url).href;
const scheduler = new Scheduler();
afterAll(() => scheduler.close());

const effort = (units) => ({ seed: settings.seed, budget: new Budget(units) });

function runnerOf(fair, scripts, prepare = undefined) {
  return (plan) => {
    const { arena, shared } = create(fair);
    startTicketsAt(shared, 2 ** 31 - 2);
    const dead = prepare?.(shared);
    const roles = plan.afterKill === undefined ? scripts : [...scripts, ['recover']];
    const judge = ({ threads }, threadIds) => {
      const { killed } = threads[0];
      const done = threads.flatMap(({ log }) => log);
      if (!killed || plan.afterKill !== undefined) expect(done).not.toContain('timed out');
      // Virtual time passes only if all threads wait, so here it would mean a lost wake-up.
      if (!killed) expect(done).not.toContain('late');
      if (killed) arena.recover(threadIds[0]);
      if (dead !== undefined) arena.recover(dead);
      const opened = open({ ...shared, timeoutMs: 0 });
      calls.writeBoth(opened);
      const writes = done.filter((call) => call.startsWith('write')).length + 1;
      const counted = opened.lease.words[opened.locks.dataOf(0) + FIRST];
      expect(killed ? [writes, writes + 1] : [writes]).toContain(counted);
    };
    const inputs = roles.map((script) => ({ shared, script, dead }));
    return scheduler.run({ module, name: 'play', inputs, blocks: true, judge }, plan);
  };
}

describe.each([
  ['a mutex', false, [['writeBoth', 'write'], ['write', 'writeBoth'], ['write']]],
  [
    'a read/write lock',
    true,
    [
      ['write', 'read'],
      ['read', 'write'],
      ['write', 'read'],
    ],
  ],
])('%s', (_, fair, scripts) => {
  const run = runnerOf(fair, scripts);

  test('excludes under preemption', async () => {
    const pair = runnerOf(fair, scripts.slice(0, 2));
    const { exhausted } = await explorePreemptions(pair, effort(6e5));
    expect(exhausted).toBeGreaterThanOrEqual(1);
    await exploreRandomly(run, effort(6e5));
  });

  test('is whole after a kill at each step, whether waiters time out or see the recovery', async () => {
    const { complete } = await exploreStops(run, effort(Infinity), (at) => [
      { stop: { at, fate: 'kill' } },
      { stop: { at, fate: 'kill' }, afterKill: scripts.length },
    ]);
    expect(complete).toBe(true);
  });

  test('is whole after a kill in a random schedule, which may find the thread waiting', async () => {
    const { schedules } = await exploreRandomly(run, effort(6e5), (random) => ({
      stop: { at: random.below(80), fate: 'kill' },
      ...(random.below(2) === 0 && { afterKill: scripts.length }),
    }));
    expect(schedules).toBeGreaterThan(100);
  });

  test('is whole after a kill at each step of recovery and of repair', async () => {
    const { complete } = await exploreStops(
      runnerOf(fair, [['recover', 'write']], leaveHalfWritten),
      effort(Infinity),
      (at) => [{ stop: { at, fate: 'kill' } }],
    );
    expect(complete).toBe(true);
  });
});
