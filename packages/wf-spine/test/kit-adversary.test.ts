import { exported, fill, harass } from '@threadhash/testkit';
import { describe, expect, test } from 'vitest';
import { table } from './table';

const SHAPE = { rootSize: 2, spineSize: 16 };
/** Of a 32-bit path in that shape. */
const LEVELS = 9;
const DEFAULT_ATTEMPTS = 44;

const withOptions = (options) => ({
  ...table,
  variants: { default: { tiny: { ...SHAPE, ...options } } },
});

/** The README's bound on attempts. Each makes many `Atomics` calls, and it is those that are counted. */
const boundFor = (attempts, threads, levels = LEVELS) =>
  attempts + 2 * threads ** 2 + 20 * threads * levels;

describe.each([
  ['int32 map', ['increment', 0, 1]],
  ['int32 map', ['get', 0]],
  ['colliding map', ['swap', 0, 1]],
])('scheduled against the adversary, %s: %j', (shape, call) => {
  const bound = boundFor(DEFAULT_ATTEMPTS, 2);

  test('levels off under the bound with the default thresholds', async () => {
    const steps = [];
    for (const patience of [bound, 100 * bound]) {
      steps.push((await harass(withOptions({}), { shape, call, patience })).steps);
    }
    expect(steps[0]).toBeGreaterThan(DEFAULT_ATTEMPTS);
    expect(steps[0]).toBeLessThan(bound);
    expect(steps[1]).toBe(steps[0]);
  });

  test('starves on marks alone, if it never asks for help', async () => {
    const unhelped = withOptions({ fastPathAttempts: 2 ** 30 });
    expect((await harass(unhelped, { shape, call, patience: bound })).starved).toBe(true);
  });
});

test.each([
  ['int32 set', ['delete', 0]],
  ['int32 set', ['has', 0]],
  ['string map', ['get', 0]],
  ['string map', ['take', 0]],
  ['int64 map', ['swap', 0, 1]],
])('scheduled against two rivals, %s: %j ends under the bound', async (shape, call) => {
  const hasty = withOptions({ maxFailCount: 0 });
  const harassment = { shape, call, rivals: 2, patience: boundFor(4, 3), cold: true };
  expect((await harass(hasty, harassment)).starved).toBe(false);
});

test.each([
  [['delete', 0], 0],
  [['tryAdd', 1, 1], 0],
  [['delete', 0], DEFAULT_ATTEMPTS],
  [['has', 0], DEFAULT_ATTEMPTS],
])(
  'scheduled on packed keys, %j after %i attempts ends under the bound',
  async (call, attempts) => {
    const packed = withOptions({ rootSize: 32, fastPathAttempts: attempts });
    const patience = boundFor(attempts, 3, LEVELS - 1);
    const harassment = { shape: 'int32 set', call, setup: fill(40), rivals: 2, patience };
    expect((await harass(packed, harassment)).starved).toBe(false);
  },
);

test.each([[['increment', 0, 1]], [['get', 0]]])(
  'scheduled against rivals that keep clearing, %j ends under the bound',
  async (call) => {
    const rounds = [[['clear'], ['reserve', 40], ['increment', 0, 1]]];
    const patience = boundFor(DEFAULT_ATTEMPTS, 2);
    expect((await harass(withOptions({}), { call, rounds, patience })).starved).toBe(false);
  },
);

test('scheduled against a rival that builds and contracts its whole path, a write ends under the bound', async () => {
  const oneHash = withOptions({
    hash: exported(new URL('./digests.mjs', import.meta.url), 'oneHash'),
  });
  const rounds = [
    [
      ['tryAdd', 1, 1],
      ['increment', 0, 1],
    ],
    [['take', 1]],
  ];
  // The key's own word adds eight levels.
  const patience = boundFor(DEFAULT_ATTEMPTS, 2, LEVELS + 8);
  const harassment = { call: ['increment', 0, 1], setup: [], resize: false, rounds, patience };
  const { steps } = await harass(oneHash, harassment);
  expect(steps).toBeGreaterThan(DEFAULT_ATTEMPTS);
  expect(steps).toBeLessThan(patience);
});
