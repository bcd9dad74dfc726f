import { exported, fill, harass, registerTable } from '@threadhash/testkit';
import { expect, test } from 'vitest';

const module = new URL('../dist/index.js', import.meta.url);
// From 64 buckets up, a migration has more units than one writer's share.
const longMigration = {
  name: 'writers share a long migration',
  shapes: ['int32 map', 'string set'],
  script: () => ({
    setup: fill(128),
    threads: [fill(6, 128), [...fill(6, 200), ['take', 0], ['entries']]],
  }),
};
const racingResizes = {
  name: 'two threads install a new array',
  script: () => ({
    setup: [],
    threads: [[['reserve', 4]], [['reserve', 4], ...fill(2)]],
    everyStep: true,
  }),
};
const staleWriter = {
  name: 'a writer that has cached the old array meets the migration',
  script: () => ({
    setup: fill(1),
    threads: [[['reserve', 9]], [['take', 0]]],
    primed: true,
    everyStep: true,
  }),
};

const table = {
  module,
  set: 'LockFreeSet',
  map: 'LockFreeMap',
  tiny: { maxLoad: 1 },
  shrinks: true,
  scenarios: [longMigration, racingResizes, staleWriter],
  variants: {
    default: {},
    array: { options: { bucket: exported(module, 'arrayBucket') } },
    list: { options: { bucket: exported(module, 'listBucket') }, tiny: { maxLoad: 2 } },
  },
};

registerTable(table);
// Only an int32 set tells these apart. Cells are packed from 16 of them up.
registerTable({
  ...table,
  effort: 0.5,
  scenarios: [staleWriter],
  shapes: ['int32 set'],
  variants: {
    packed: { tiny: { maxLoad: 0.5, capacity: 8 } },
    'array-opt': { options: { bucket: exported(module, 'arrayOptBucket') } },
  },
});
// The scheduler cannot stop a thread inside WebAssembly. Outside it, this is array-opt's code.
registerTable({
  ...table,
  effort: 0.25,
  scheduled: false,
  variants: { simd: { options: { bucket: exported(module, 'simdBucket') } } },
});

test.each([true, false])(
  'the adversary starves a write for as long as it goes on (resizing: %s)',
  async (resize) => {
    for (const patience of [100, 1000]) {
      const ordeal = await harass(table, { call: ['increment', 0, 1], patience, resize });
      expect(ordeal.starved).toBe(true);
    }
  },
);

test('a write outlasts rivals that only read', async () => {
  const ordeal = await harass(table, { call: ['increment', 0, 1], rounds: [[['get', 0]]] });
  expect(ordeal.starved).toBe(false);
  expect(ordeal.steps).toBeLessThan(100);
});
