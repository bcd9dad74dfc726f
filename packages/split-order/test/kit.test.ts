import { fill, registerTable } from '@threadhash/testkit';

const LATE = 1000;

/** Enough keys that `clear` has buckets to release. */
const againstClear = (name, ...others) => ({
  name,
  script: () => ({ setup: fill(3), threads: [[['clear']], ...others] }),
});

/** The first operations after `reserve` find their buckets uninitialized, and the parents too. */
const afterReserve = (name, first, ...others) => ({
  name,
  script: () => ({ setup: fill(2), threads: [[['reserve', 16], ...first], ...others] }),
});

registerTable({
  module: new URL('../dist/index.js', import.meta.url),
  set: 'SplitOrderSet',
  map: 'SplitOrderMap',
  effort: 0.8,
  variants: {
    growing: { tiny: { maxLoad: 1 } },
    fixed: { options: { buckets: 256 }, tiny: { buckets: 2 }, grows: false },
  },
  scenarios: [
    {
      name: 'a change of value meets a deletion',
      script: () => ({
        setup: fill(2),
        threads: [[['swap', 0, 1]], [['take', 0]], [['get', 0]]],
      }),
    },
    {
      name: 'a scan meets a key of equal hash that leaves and returns',
      shapes: ['colliding map'],
      script: () => ({
        setup: fill(3),
        threads: [
          [['entries']],
          [
            ['take', 2],
            ['tryAdd', 2, 1],
            ['swap', 1, 1],
          ],
        ],
      }),
    },
    afterReserve('two threads link one sentinel', [['get', 0]], [['increment', 0, 1]]),
    afterReserve(
      'a sentinel is linked beside a node that is leaving',
      [['get', 0]],
      [
        ['take', 0],
        ['take', 1],
      ],
    ),
    afterReserve('a sentinel is linked while its directory is released', [['get', 0]], [['clear']]),
    {
      name: 'a page is added while its directory is released',
      script: () => ({ setup: fill(3), threads: [[['reserve', 512]], [['clear']]] }),
    },
    againstClear('keys are added while the buckets are handed over', [
      ['tryAdd', LATE, 1],
      ['increment', LATE, 1],
      ['get', LATE],
    ]),
    againstClear('a scan crosses the handover', [['tryAdd', LATE, 1], ['entries']]),
    againstClear('two threads clear', [['clear'], ['tryAdd', LATE, 1]]),
  ],
});
