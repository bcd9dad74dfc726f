import { afterAll, expect, test } from 'vitest';
import {
  Budget,
  explorePreemptions,
  exploreRandomly,
  exploreStops,
  Scheduler,
} from '../dist/index.js';

const module = new URL('./toys.mjs', import.meta.url).href;
const scheduler = new Scheduler();
afterAll(() => scheduler.close());

const effort = (units = Infinity) => ({ seed: 1, budget: new Budget(units) });

function runnerOf(name, { threads = 2, blocks = false, judge = () => {}, ...input } = {}) {
  return (plan) => {
    const words = new Int32Array(new SharedArrayBuffer(16));
    const inputs = Array.from({ length: threads }, () => ({ words, ...input }));
    const trial = { module, name, inputs, blocks, maxCalls: 50_000 };
    return scheduler.run({ ...trial, judge: (outcome) => judge(words, outcome) }, plan);
  };
}

const countsTo = (total) => (words) => expect(words[1]).toBe(total);

test('a lost update is found, and its plan replays', async () => {
  const run = runnerOf('racyIncrement', { judge: countsTo(2) });
  await run({});
  for (const explore of [explorePreemptions, exploreRandomly]) {
    const failure = await explore(run, effort(1e6)).catch((error) => error);
    expect(failure.reason).toMatch(/expected 1 to be 2/);
    for (let again = 0; again < 5; again++)
      await expect(run(failure.plan)).rejects.toThrow(failure.message);
  }
});

test('exploration reaches every interleaving, and no schedule twice', async () => {
  const orders = new Set();
  const plans = [];
  const run = runnerOf('signName', {
    judge: (_, { threads }) => orders.add(threads[0].log.join()),
  });
  const coverage = await explorePreemptions((plan) => {
    plans.push(JSON.stringify(plan));
    return run(plan);
  }, effort());
  expect([...orders].sort()).toEqual(['0,1', '0,2', '0,3', '1,2', '1,3', '2,3']);
  // Each thread has four points. For either to start: no preemption, 4 of one, and 4 × 4 of two.
  expect(coverage).toEqual({ schedules: 2 * (1 + 4 + 16), complete: true, exhausted: 2 });
  expect(new Set(plans).size).toBe(plans.length);
});

test('a spent budget is reported as incomplete', async () => {
  const coverage = await explorePreemptions(runnerOf('signName'), effort(3000));
  expect(coverage).toMatchObject({ complete: false, exhausted: 0 });
});

test('a fault that needs two preemptions is found with two, and not with one', async () => {
  const run = runnerOf('needsTwoPreemptions');
  expect((await explorePreemptions(run, effort(), 1)).complete).toBe(true);
  await expect(explorePreemptions(run, effort(), 2)).rejects.toThrow('saw both');
});

test('a thread can be preempted between a load and the plain read after it', async () => {
  await expect(explorePreemptions(runnerOf('useAfterFree'), effort(), 1)).rejects.toThrow(
    'read freed memory',
  );
});

test.each(['spinLock', 'parkingLock'])('%s is explored without a hang', async (name) => {
  const run = runnerOf(name, { threads: 3, blocks: true, judge: countsTo(3) });
  expect((await explorePreemptions(run, effort())).complete).toBe(true);
  const stalls = await exploreStops(run, effort(), (at) => [{ stop: { at, fate: 'stall' } }]);
  expect(stalls.complete).toBe(true);
});

test.each([
  ['spinLock', false, /spins or retries for ever/],
  ['parkingLock', false, /must not block/],
  ['lockThatWakesNobody', true, /Deadlock/],
])('%s fails where blocking is %s', async (name, blocks, message) => {
  await expect(explorePreemptions(runnerOf(name, { blocks }), effort())).rejects.toThrow(message);
});

test.each([true, false])(
  'a killed thread runs no finally, and a waiter times out (parks: %s)',
  async (parks) => {
    let seen = {};
    const judge = (words, { threads }) => {
      seen = {
        locked: words[0],
        finallies: words[2],
        killed: threads[0].killed,
        log: threads[1].log,
      };
    };
    await runnerOf('lockWithTimeout', { blocks: true, parks, judge })({
      stop: { at: 2, fate: 'kill' },
    });
    expect(seen).toEqual({ locked: 1, finallies: 0, killed: true, log: ['timed out'] });
  },
);

test('a thread that waits for the kill runs only after one', async () => {
  const run = (total) => runnerOf('atomicIncrement', { judge: countsTo(total) });
  await run(1)({ afterKill: 1 });
  await run(2)({ afterKill: 1, stop: { at: 1, fate: 'kill' } });
});

test('the adversary starves a retry loop, and not a single step', async () => {
  const steps = async (waitFree) =>
    (await runnerOf('harassed', { threads: 3, waitFree })({ harass: 100 })).threads[0].calls;
  expect(await steps(true)).toBe(1);
  expect(await steps(false)).toBeGreaterThan(100);
});
