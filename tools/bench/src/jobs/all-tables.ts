// One thread: the same jobs on every table, and on the baseline's where a target compares the two.
import { builtInMap, ours, PAPERS_TABLES } from './entrants';
import type { Job } from './job';
import type { Keys } from './keys';
import { callJob, fillJob, iterateJob, longValueJob, slicesWay } from './one-thread';

const directories = Object.keys(PAPERS_TABLES) as (keyof typeof PAPERS_TABLES)[];
const current = (['flat', ...directories] as const).map((directory) => ours(directory, 'Map'));
const earlier = directories.map((directory) => ours(directory, 'Map', { baseline: true }));

const labels = (id: string, title: string, column: string) =>
  ({ id: `tables/${id}`, section: 'tables', title, column, format: 'short', passes: 2 }) as const;

const FILLS = { size: 200_000, entrants: [builtInMap, ...current, ...earlier.slice(0, 2)] };
const entrants = [builtInMap, ...current, ...earlier];
const large = callJob(
  {
    ...labels('slices', '500,000 keys of 8 characters', 'increment'),
    size: 500_000,
    entrants: [builtInMap, ...current],
  },
  'increment',
);

export const allTables: Job<Keys>[] = [
  fillJob({
    ...labels('fill-integers', 'Fill and read a map', 'fill, int32'),
    ...FILLS,
    format: 'int32',
  }),
  fillJob({ ...labels('fill-text', 'Fill and read a map', 'fill, strings'), ...FILLS }),
  callJob(
    {
      ...labels('get-url', 'Fill and read a map', 'get, URLs'),
      format: 'url',
      size: 30_000,
      entrants,
    },
    'get',
  ),
  iterateJob({
    ...labels('iterate', 'Fill and read a map', 'iterate'),
    size: 100_000,
    passes: 5,
    entrants,
  }),
  // A Map would only keep a pointer to each value, so it has no place here.
  ...(['set', 'get'] as const).map((method) =>
    longValueJob(
      {
        ...labels(`${method}-10k`, 'String values of 10 KB', method),
        size: 200,
        entrants: entrants.slice(1),
      },
      method,
    ),
  ),
  { ...large, ways: [...large.ways, ...current.map(slicesWay)] },
];
