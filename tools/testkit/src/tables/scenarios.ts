/** The standard scenarios. Key 0 is the contested one. */
import { Random, range } from '../random';
import { type Call, type KeyCall, randomCall } from './calls';
import type { Scenario, Script } from './scenario';
import { BULKY, BULKY_BYTES } from './shapes';

export const fill = (count: number, first = 0): KeyCall[] =>
  range(count, first).map((key) => ['set', key, key + 10]);
export const drain = (count: number, first = 0): KeyCall[] =>
  range(count, first).map((key) => ['delete', key]);

const fixed = (name: string, script: Script): Scenario => ({ name, script: () => script });

/** Where a resize is lazy, it takes a write to move the contested key. */
const MOVE_KEY: Call = ['increment', 0, 4];

/** Thread 0 makes the table grow. */
function growing(name: string, ...others: Call[][]): Scenario {
  return {
    name,
    reaches: 'growth',
    script: ({ n, burst }) => ({
      setup: fill(n + 1),
      threads: [[...fill(burst, n + 1), MOVE_KEY], ...others],
    }),
  };
}

/** Thread 0 makes the table shrink. */
function shrinking(name: string, ...others: Call[][]): Scenario {
  return {
    name,
    reaches: 'shrinking',
    script({ n, burst, span }) {
      const removals = drain(span + 1, 1).reverse();
      return {
        setup: [...fill(span + 2), ...removals.slice(0, n)],
        threads: [[...removals.slice(n, n + burst), MOVE_KEY], ...others],
      };
    },
  };
}

const ARENA_GROWTH: Scenario = {
  name: 'the arena grows under a reader and a writer',
  shapes: ['string map'],
  reaches: 'arena growth',
  script: ({ burst }) => ({
    setup: fill(1),
    threads: [
      [['swap', 0, burst * BULKY]],
      [
        ['get', 0],
        ['tryAdd', 1, BULKY + 1],
      ],
    ],
    valueBytes: (burst - 1) * BULKY_BYTES,
  }),
};

/** The set-up ends as the table grows, so its migration must go on with no memory to spare. */
const FULL: Scenario = {
  name: 'writes meet in a full arena',
  script: ({ span }) => ({
    setup: fill(span),
    threads: [
      [
        ['take', 0],
        ['tryAdd', FAR, 1],
      ],
      [
        ['swap', 0, 1],
        ['take', 1],
        ['tryAdd', FAR, 2],
      ],
    ],
    room: 0,
  }),
};

/** The first of the keys that no set-up uses. */
export const FAR = 1000;

/** Small enough for every schedule with two preemptions. */
export const RACES: Scenario[] = [
  fixed('two threads add one key', {
    setup: [],
    threads: [
      [['tryAdd', 0, 1]],
      [
        ['getOrInsert', 0, 2],
        ['take', 0],
      ],
    ],
  }),
  fixed('two threads take their first leases', {
    setup: fill(1),
    threads: [[['increment', 0, 1]], [['take', 0]]],
    cold: true,
  }),
  fixed('three threads write one key', {
    setup: fill(1),
    threads: [[['increment', 0, 1]], [['compareAndSet', 0, 10, 20]], [['take', 0]]],
  }),
  fixed('neighbours come and go', {
    setup: fill(3),
    threads: [
      [
        ['take', 1],
        ['get', 2],
      ],
      [
        ['delete', 2],
        ['tryAdd', 3, 1],
      ],
    ],
  }),
  fixed('freed memory is reused under a lookup', {
    setup: fill(2),
    threads: [
      [
        ['get', 0],
        ['get', 1],
      ],
      [
        ['swap', 0, 1],
        ['take', 1],
        ['swap', 0, 2],
        ['tryAdd', 2, 3],
        ['swap', 0, 4],
      ],
    ],
  }),
  fixed('freed memory is reused under an update', {
    setup: fill(2),
    threads: [
      [['increment', 0, 1]],
      [
        ['swap', 0, 1],
        ['swap', 0, 2],
        ['swap', 0, 3],
        ['take', 1],
      ],
    ],
  }),
  growing('lookups meet growth', [
    ['get', 0],
    ['get', 1],
  ]),
  growing('an update meets growth', [['increment', 0, 1]]),
  growing('a removal meets growth', [
    ['take', 0],
    ['tryAdd', 0, 2],
  ]),
  growing('two threads grow the table', [
    ['tryAdd', FAR, 1],
    ['tryAdd', FAR + 1, 1],
  ]),
  growing('three threads meet in a new bucket', [['increment', 0, 1]], [['increment', 0, 2]]),
  growing('iteration meets growth', [['entries']]),
  growing('clear meets growth', [['clear'], ['size']]),
  shrinking('lookups meet shrinking', [
    ['get', 0],
    ['get', 1],
  ]),
  shrinking('an update meets shrinking', [['increment', 0, 1]]),
  shrinking('additions meet shrinking', [
    ['tryAdd', FAR, 1],
    ['take', 0],
  ]),
  shrinking('iteration meets shrinking', [['entries']]),
  {
    name: 'two threads initialize the buckets of a grown table',
    script: ({ span }) => ({
      setup: fill(span),
      threads: [
        [
          ['increment', 0, 1],
          ['take', 1],
        ],
        [
          ['increment', 1, 1],
          ['take', 0],
        ],
      ],
    }),
  },
  fixed('reserve meets bulk calls', {
    setup: fill(2),
    threads: [
      [['reserve', 12]],
      [
        ['incrementMany', 0, 2],
        ['getMany', 0, 1, 2],
      ],
    ],
  }),
  ARENA_GROWTH,
  FULL,
];

/** Writes to key 0, through growth and shrinking, reusing much memory. */
const churn = (span: number): Call[] => [
  ['get', 0],
  ['increment', 0, 1],
  ...fill(span, FAR),
  ['get', 0],
  ['swap', 0, 5],
  ...drain(span, FAR),
  ['increment', 0, 2],
  ['entries'],
];

function victim(name: string, calls: Call[], cold = false): Scenario {
  return { name, script: ({ span }) => ({ setup: fill(3), threads: [calls, churn(span)], cold }) };
}

function victimOf(scenario: Scenario): Scenario {
  return {
    ...scenario,
    script(sizes) {
      const { threads, ...rest } = scenario.script(sizes);
      return { ...rest, threads: [threads[0], churn(sizes.span)] };
    },
  };
}

/** Thread 0 is stopped at each step in turn, while thread 1 changes everything. */
export const VICTIMS: Scenario[] = [
  victim('lookups', [
    ['get', 0],
    ['has', 1],
    ['getMany', 0, 2],
  ]),
  victim('a first call', [['increment', 0, 1]], true),
  victim('insertions', [
    ['tryAdd', 3, 1],
    ['getOrInsert', 4, 1],
  ]),
  victim('replacements', [
    ['swap', 0, 1],
    ['set', 1, 2],
  ]),
  victim('conditional writes', [
    ['compareAndSet', 0, 10, 1],
    ['compareAndDelete', 1, 11],
  ]),
  victim('update and incrementMany', [
    ['update', 0, 1],
    ['incrementMany', 0, 1],
  ]),
  victim('removals', [
    ['take', 0],
    ['delete', 1],
  ]),
  victim('iteration', [['entries'], ['size']]),
  victim('clear', [['clear']]),
  victim('reserve', [['reserve', 12]]),
  victimOf(growing('growth')),
  victimOf(shrinking('shrinking')),
  victimOf({ ...ARENA_GROWTH, name: 'arena growth' }),
  victimOf({ ...FULL, name: 'writes in a full arena' }),
];

const RANDOM_CALLS = 12;
const ROOMS = [0, 256, 1024, 4096];
const WHOLE_TABLE: Call[] = [['entries'], ['entries'], ['size'], ['release'], ['clear']];

/** Three threads with a dozen calls each, on a table that is filling, emptying or full. */
export function randomScenario(seed: number): Scenario {
  return {
    name: `random ${seed}`,
    script({ span }) {
      const random = new Random(seed);
      const size = random.below(span + 1);
      const keys = random.pick([2, size + 4, span + 8]);
      const removals = random.pick([10, 30, 70]);
      const call = (): Call =>
        random.below(16) === 0
          ? random.pick(WHOLE_TABLE)
          : randomCall(random, random.below(keys), removals);
      const threads = range(3).map(() => range(RANDOM_CALLS).map(call));
      const room = random.below(4) === 0 ? random.pick(ROOMS) : undefined;
      return { setup: fill(size), threads, cold: true, room };
    },
  };
}
