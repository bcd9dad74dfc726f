import type { Section } from '../results';
import type { Group } from './subject';
import type { Scenario, Shape, Workload } from './workload';

export interface Suite extends Section {
  groups: Group[];
  ms: number;
  repeats: number;
  scenarios: Scenario[];
}

type Mix = readonly [lookups: number, adds: number];

const TYPICAL: Mix = [88, 10];
const SLIDES: Mix = [90, 9];
const ONLY_ADDS: Mix = [0, 100];
const HOPSCOTCH_MIXES: Mix[] = [
  [90, 5],
  [60, 20],
];
/** Above every density measured, so that no table resizes. */
const DENSE_MAX_LOAD = 0.95;

/** As many adds as deletes. */
const balanced = (lookups: number): Mix => [lookups, (100 - lookups) / 2];
const spell = ([lookups, adds]: Mix, joint = '/'): string =>
  [lookups, adds, 100 - lookups - adds].join(joint);

function workload(id: string, title: string, mix: Mix, more?: Partial<Workload>): Workload {
  return { id, title, style: 'calls', lookups: mix[0], adds: mix[1], ...more };
}

/** Filled to where the mix's adds and deletes balance, so that every repeat meets the same table. */
function steady(range: number, [lookups, adds]: Mix = balanced(0)): Shape {
  return { key: 'int32', range, filled: Math.round((range * adds) / (100 - lookups)) };
}

const weighed = (id: string, step: string, shape: Shape): Scenario => ({
  shape,
  threads: [1],
  workloads: [workload(id, 'Grown from empty', ONLY_ADDS, { style: 'bytes', step })],
});

/** All the workloads. `divisor` shrinks them, for a run that only shows that they work. */
export function defineSuites(cores: number, divisor: number): Suite[] {
  const scaled = (count: number): number => Math.ceil(count / divisor);
  const small = scaled(2 ** 16);
  const large = scaled(2 ** 23);
  const empty: Shape = { key: 'int32', range: 2 ** 30, filled: 0 };
  const eighty = balanced(80);

  const dense = (percent: number): Shape => ({
    ...steady(Math.round((2 * large * percent) / 100)),
    capacity: Math.floor(large * DENSE_MAX_LOAD),
    maxLoad: DENSE_MAX_LOAD,
  });

  const densities = (suite: string, threads: number, mixes: Mix[]): Scenario[] =>
    [10, 30, 50, 70, 90].map((percent) => ({
      shape: dense(percent),
      threads: [threads],
      workloads: mixes.map((mix) =>
        workload(`${suite}/${spell(mix, '-')}/${percent}`, spell(mix), mix, {
          step: `${percent}%`,
        }),
      ),
    }));

  const timedInserts = (id: string, title: string, count: number, threads: number[]): Scenario => ({
    shape: empty,
    threads,
    workloads: [workload(id, title, ONLY_ADDS, { style: 'latency', operations: scaled(count) })],
  });

  return [
    {
      id: 'int32',
      page: 'jobs',
      title: 'Integer keys, half the range present',
      groups: ['default', 'variant', 'built-in', 'native', 'npm'],
      ms: 50,
      repeats: 5,
      scenarios: [
        {
          shape: steady(small),
          threads: [1, 2, cores],
          workloads: [
            workload('int32/64k/80', 'Range 65,536, 80% lookups', eighty),
            workload('int32/64k/100', 'Range 65,536, lookups only', balanced(100)),
          ],
        },
        {
          shape: steady(large),
          threads: [1, 2, cores],
          workloads: [
            workload('int32/8m/80', 'Range 2^23, 80% lookups', eighty),
            workload('int32/8m/bulk', 'Range 2^23, hasMany', balanced(100), { style: 'bulk' }),
          ],
        },
      ],
    },
    {
      id: 'strings',
      page: 'jobs',
      title: 'Short string keys',
      groups: ['default', 'built-in', 'native', 'npm'],
      ms: 50,
      repeats: 5,
      scenarios: [
        {
          shape: { ...steady(small, TYPICAL), key: 'string' },
          threads: [1, 2, cores],
          workloads: [workload('strings/64k', '65,536 keys, 88/10/2', TYPICAL)],
        },
      ],
    },
    {
      id: 'patterns',
      page: 'papers',
      title: 'Skewed keys, awaited calls and growth',
      groups: ['default', 'built-in', 'native'],
      ms: 12,
      repeats: 3,
      scenarios: [
        {
          shape: steady(small),
          workloads: [
            workload('patterns/skewed', 'Zipf keys, 80% lookups', eighty, { skewed: true }),
            workload('patterns/await', 'An await a call, 80% lookups', eighty, { style: 'await' }),
          ],
        },
        {
          shape: empty,
          threads: [1, cores],
          workloads: [
            workload('patterns/growth', '500,000 adds from empty', ONLY_ADDS, {
              operations: scaled(500_000),
            }),
          ],
        },
      ],
    },
    {
      id: 'fset',
      page: 'papers',
      title: 'Freezable sets and split order',
      groups: ['fset'],
      axis: 'lookups',
      ms: 20,
      repeats: 5,
      scenarios: (
        [
          ['256', 'Range 256', 256],
          ['64k', 'Range 65,536', small],
        ] as const
      ).map(([id, title, range]) => ({
        shape: steady(range),
        workloads: [0, 10, 34, 80].map((lookups) =>
          workload(`fset/${id}/${lookups}`, title, balanced(lookups), { step: `${lookups}%` }),
        ),
      })),
    },
    {
      id: 'concurrency',
      page: 'papers',
      title: 'Concurrent tables of 2^23 slots, 40% full',
      groups: ['dense', 'native'],
      ms: 12,
      repeats: 11,
      scenarios: [
        {
          shape: dense(40),
          workloads: HOPSCOTCH_MIXES.map((mix) =>
            workload(`concurrency/${spell(mix, '-')}`, spell(mix), mix),
          ),
        },
      ],
    },
    {
      id: 'density',
      page: 'papers',
      title: 'Concurrent tables of 2^23 slots, by density',
      groups: ['dense', 'native'],
      axis: 'density',
      ms: 10,
      repeats: 11,
      scenarios: densities('density', cores, HOPSCOTCH_MIXES),
    },
    {
      id: 'sequential',
      page: 'papers',
      title: 'Sequential tables of 2^23 slots, by density',
      groups: ['sequential'],
      axis: 'density',
      ms: 10,
      repeats: 9,
      scenarios: densities('sequential', 1, [...HOPSCOTCH_MIXES, balanced(100)]),
    },
    {
      id: 'spine',
      page: 'papers',
      title: 'Growing from a capacity of 2^18',
      groups: ['spine', 'native'],
      ms: 0,
      repeats: 3,
      scenarios: [
        {
          shape: {
            key: 'int32',
            range: scaled(2 ** 24),
            filled: scaled(2 ** 18 / 100),
            capacity: scaled(2 ** 18),
          },
          threads: [1, cores],
          workloads: [
            workload('spine/88-10-2', '3 million operations, 88/10/2', TYPICAL, {
              operations: scaled(3_000_000),
            }),
          ],
        },
      ],
    },
    {
      id: 'locks',
      page: 'papers',
      title: 'The lock-based family',
      groups: ['locks'],
      ms: 20,
      repeats: 5,
      scenarios: [
        {
          shape: steady(small, SLIDES),
          workloads: [
            workload('locks/busy', '90/9/1', SLIDES),
            workload('locks/think', '90/9/1, 500 steps of think time', SLIDES, { think: 500 }),
          ],
        },
        {
          shape: steady(small, TYPICAL),
          workloads: [
            workload('locks/88-10-2', '88/10/2', TYPICAL),
            workload('locks/88-10-2-think', '88/10/2, 500 steps of think time', TYPICAL, {
              think: 500,
            }),
          ],
        },
      ],
    },
    {
      id: 'mix',
      page: 'papers',
      title: 'The lock-based family, by share of lookups',
      groups: ['locks'],
      axis: 'lookups',
      ms: 20,
      repeats: 5,
      scenarios: [
        {
          shape: steady(small),
          threads: [cores],
          workloads: [0, 20, 40, 60, 80, 100].map((lookups) =>
            workload(`mix/${lookups}`, 'As many adds as deletes', balanced(lookups), {
              step: `${lookups}%`,
            }),
          ),
        },
      ],
    },
    {
      id: 'load',
      page: 'papers',
      title: 'The lock-based family, by load factor',
      groups: ['locks'],
      axis: 'maxLoad',
      ms: 20,
      repeats: 5,
      scenarios: [1, 2, 4, 8].map((maxLoad) => ({
        shape: { ...steady(small, SLIDES), capacity: small, maxLoad },
        threads: [cores],
        workloads: [workload(`load/${maxLoad}`, '90/9/1', SLIDES, { step: `${maxLoad}` })],
      })),
    },
    {
      id: 'pauses',
      page: 'jobs',
      title: 'Single inserts while a map grows',
      groups: ['map'],
      ms: 0,
      repeats: 3,
      scenarios: [timedInserts('pauses/4m', 'To 4 million keys', 4_000_000, [1])],
    },
    {
      id: 'latency',
      page: 'papers',
      title: 'Single inserts while a set grows',
      groups: ['default', 'built-in'],
      ms: 0,
      repeats: 3,
      scenarios: [timedInserts('latency/500k', 'To 500,000 keys', 500_000, [1, cores])],
    },
    {
      id: 'memory',
      page: 'jobs',
      title: 'Memory for each entry',
      groups: ['default', 'built-in', 'map'],
      axis: 'keys',
      ms: 0,
      repeats: 1,
      scenarios: [
        weighed('memory/1m', '1 million int32', steady(scaled(2_000_000))),
        weighed('memory/3m', '3 million int32', steady(scaled(6_000_000))),
        weighed('memory/text', '1 million short strings', {
          ...steady(scaled(2_000_000)),
          key: 'string',
          unlisted: true,
        }),
      ],
    },
  ];
}
