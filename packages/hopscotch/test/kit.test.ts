import { harass, registerTable } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { scenarios, tiny } from './scenarios';

const table = {
  module: new URL('../dist/index.js', import.meta.url),
  set: 'HopscotchSet',
  map: 'HopscotchMap',
  tiny,
  shrinks: true,
  blocks: 'writes',
  scenarios,
};

registerTable(table);

test.each(['int32 set', 'int32 map'])(
  'has on an %s ends although every step is followed by resizes and a new era',
  async (shape) => {
    for (const cold of [false, true]) {
      for (const key of [1, 7]) {
        const { starved, steps } = await harass(table, { call: ['has', key], shape, cold });
        expect(starved).toBe(false);
        expect(steps).toBeLessThan(80);
      }
    }
  },
);

test('the same adversary starves a lookup that is only lock-free', async () => {
  const ordeal = await harass(table, { call: ['has', 0], shape: 'string map', patience: 200 });
  expect(ordeal.starved).toBe(true);
});
