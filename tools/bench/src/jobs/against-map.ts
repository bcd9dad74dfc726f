// One thread: what sharing costs, where a Map would do.
import { builtInMap, ours } from './entrants';
import type { Job } from './job';
import type { Keys } from './keys';
import { type Brief, callJob, fillJob, iterateJob } from './one-thread';

const typed = [builtInMap, ours('flat', 'Map')];
const entrants = [...typed, ours('flat', 'Map', { untyped: true })];

/** A job with fresh strings, and the same with reused ones. */
function bothWays(brief: Omit<Brief, 'entrants'>, make: (brief: Brief) => Job<Keys>): Job<Keys>[] {
  const { id, column } = brief;
  return [
    make({ ...brief, entrants }),
    make({
      ...brief,
      entrants: typed,
      id: `${id}-reused`,
      column: `${column}, reused`,
      reused: true,
    }),
  ];
}

const SMALL_MAPS = [
  { id: 'short', format: 'short', title: '30,000 keys of 8 characters' },
  { id: 'urls', format: 'url', title: '30,000 URLs of 80 characters' },
] as const;

const MILLION = {
  section: 'single',
  title: 'A million keys of 8 characters',
  format: 'short',
  size: 1_000_000,
} as const;

export const againstMap: Job<Keys>[] = [
  ...SMALL_MAPS.flatMap((map) =>
    (['get', 'increment'] as const).flatMap((method) =>
      bothWays(
        { ...map, id: `${map.id}/${method}`, section: 'single', column: method, size: 30_000 },
        (brief) => callJob(brief, method),
      ),
    ),
  ),
  ...bothWays({ ...MILLION, id: 'million/fill', column: 'fill' }, fillJob),
  iterateJob({
    ...MILLION,
    id: 'million/iterate',
    column: 'iterate',
    entrants: [...typed, ours('lf-hashset', 'Map', { baseline: true })],
  }),
];
