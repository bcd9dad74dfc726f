/** Scenarios for what only this table does. Each checks on a twin that its victim really does it. */
import { drain, fill } from '@threadhash/testkit';
import { SHAPES } from '../../../tools/testkit/src/tables/shapes';
import { HopscotchMap, HopscotchSet } from '../dist/index.js';
import { EMPTY, HOP_RANGE, SPILLED } from '../src/segment';
import { callsOf, range } from './spy';

export const tiny = { splitAbove: 4 };

const CROWD = 41;
const put = (key) => ['set', key, key + 10];

function twinOf(shapeName, seed, extra) {
  const { options, key, value } = SHAPES[shapeName];
  const table = new (value ? HopscotchMap : HopscotchSet)({ ...options, seed, ...extra });
  return {
    table,
    add: (n) => (value ? table.set(key.write(n), value.write(n + 10)) : table.add(key.write(n))),
    loadsFor(n) {
      // The first call brings the thread up to date.
      table.has(key.write(n));
      return callsOf('load', () => table.has(key.write(n))).map(([address]) => address);
    },
  };
}

/** The keys with the lowest hashes among so many candidates, in order. */
export function lowestOf(shape, seed, candidates, count) {
  const { table, add } = twinOf(shape, seed, { capacity: candidates });
  for (const n of range(candidates)) add(n);
  const keys = table.keys();
  return range(count).map(() => SHAPES[shape].key.read(keys.next().value));
}

/** Adding `first` after `others` displaces a key of the bucket that `moved` have. */
export function displacementIn(shape, seed) {
  const lowest = lowestOf(shape, seed, 12_000, 600);
  for (const spread of [2, 3, 1.5, 1, 4, 0.5, 6, 8]) {
    // Dense at first, so that no slot near the start is free, then sparse, so that keys can move.
    const others = range(CROWD).map((n) => lowest[n + Math.floor((spread * n * n) / CROWD)]);
    const [first] = others.splice(4, 1);
    const { add, loadsFor } = twinOf(shape, seed, tiny);
    others.forEach(add);
    const loads = others.map(loadsFor);
    const stores = callsOf('store', () => add(first));
    // A lookup's first load is the timestamp, which passes through zero too.
    const readsErased = ([timestamp, ...addresses]) =>
      addresses.length < HOP_RANGE &&
      stores.some(([at, word]) => word === EMPTY && at !== timestamp && addresses.includes(at));
    const moved = others.filter((_, index) => readsErased(loads[index]));
    if (moved.length > 0) return { first, others, moved };
  }
  throw new Error(`No crowd of keys makes a ${shape} displace one with seed ${seed}`);
}

const displacement = (shape, lookup) => ({
  name: `a key of a ${shape} is displaced under ${lookup}`,
  shapes: [shape],
  script({ seed }) {
    const { first, others, moved } = displacementIn(shape, seed);
    const reads = lookup === 'entries' ? [[lookup]] : moved.map((key) => [lookup, key]);
    return {
      setup: others.map(put),
      threads: [[put(first)], [...reads, ['take', moved[0]], ['get', moved[0]]]],
    };
  },
});

const spill = (shape) => ({
  name: `keys of a ${shape} enter and leave the overflow area`,
  shapes: [shape],
  script({ seed }) {
    const [first, ...others] = lowestOf(shape, seed, 80_000, CROWD);
    const { add } = twinOf(shape, seed, tiny);
    others.forEach(add);
    if (!callsOf('store', () => add(first)).some(([, word]) => word === SPILLED)) {
      throw new Error(`The crowd of keys does not make a ${shape} spill with seed ${seed}`);
    }
    const last = others.at(-1);
    return {
      setup: others.map(put),
      threads: [
        [put(first), ['take', last]],
        [['has', first], ['get', last], put(last)],
      ],
    };
  },
});

export const scenarios = [
  displacement('int32 set', 'has'),
  displacement('int32 set', 'entries'),
  displacement('int64 map', 'get'),
  displacement('string map', 'entries'),
  spill('int32 map'),
  {
    name: 'a value of two words is overwritten under a lookup',
    shapes: ['int64 map'],
    script: () => ({
      setup: fill(2),
      threads: [
        [
          ['swap', 0, 1],
          ['swap', 1, 2],
        ],
        [['get', 0], ['get', 0], ['entries']],
      ],
    }),
  },
  {
    name: 'segments split under two writers',
    reaches: 'growth',
    script: ({ n, burst }) => ({
      setup: fill(12 + n),
      threads: [fill(burst, 12 + n), [['has', 0], ...fill(4, 100), ['get', 1]]],
    }),
  },
  {
    name: 'segments merge under a writer',
    reaches: 'shrinking',
    script: () => ({
      setup: fill(13),
      threads: [drain(12, 1), [['has', 0], ...fill(2, 100), ['take', 0]]],
    }),
  },
];
