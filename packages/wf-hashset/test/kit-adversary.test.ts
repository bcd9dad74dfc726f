import { harass } from '@threadhash/testkit';
import { describe, expect, test } from 'vitest';
import { stepBound, table } from './table';

const withAttempts = (fastPathAttempts) => ({
  ...table,
  variants: { default: { tiny: { maxLoad: 1, fastPathAttempts } } },
});

const CALLS = [
  ['AdaptiveOpt', 'int32 set', ['delete', 0]],
  ['AdaptiveOpt', 'string map', ['get', 0]],
  ['Adaptive', 'string map', ['swap', 0, 1]],
  ['WFArray', 'int32 map', ['increment', 0, 1]],
  ['WFArray', 'int32 set', ['has', 0]],
  ['WFList', 'string map', ['take', 0]],
];

test.each(CALLS)(
  'scheduled against two rivals, %s: %s, %j ends under the bound',
  async (variant, shape, call) => {
    const { options, tiny } = table.variants[variant];
    const patience = stepBound({ ...options, ...tiny }.fastPathAttempts, 3);
    const ordeal = await harass(table, { variant, shape, call, rivals: 2, patience, cold: true });
    expect(ordeal.starved).toBe(false);
  },
);

describe.each([[['increment', 0, 1]], [['get', 0]]])(
  'scheduled against the adversary, %j',
  (call) => {
    test('levels off under the bound with the default threshold', async () => {
      const bound = stepBound(256, 2);
      const steps = [];
      for (const patience of [bound, 100 * bound]) {
        steps.push((await harass(withAttempts(undefined), { call, patience })).steps);
      }
      expect(steps[0]).toBeGreaterThan(256);
      expect(steps[0]).toBeLessThan(bound);
      expect(steps[1]).toBe(steps[0]);
    });

    test('starves if it never asks for help', async () => {
      const ordeal = await harass(withAttempts(2 ** 30), { call, patience: 2000 });
      expect(ordeal.starved).toBe(true);
    });
  },
);
