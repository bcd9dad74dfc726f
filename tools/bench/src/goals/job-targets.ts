// The speeds that the tables aim for at the jobs.
import { atBaseline, PAPERS_TABLES } from '../jobs/entrants';
import { type Goal, goal, versus } from './goal';

type Side = [subject: string, threads: number];

/** One way of doing a job against another. */
export function race(name: string, job: string, over: Side, under: Side, bound: number): Goal {
  const spell = ([subject, threads]: Side) => (threads > 1 ? `${subject} ×${threads}` : subject);
  const text = `${job}: ${spell(over)} to ${spell(under)}`;
  return goal(name, text, (at) => at(job, ...over) / at(job, ...under), bound);
}

const MAP: Side = ['Map', 1];
const BOOST: Side = ['Boost', 2];
const FLAT: Side = ['FlatMap', 1];
const ADD_MANY: Side = ['FlatSet, addMany', 2];
const SLICES: Side = ['FlatMap, slices', 2];

const ON_ONE_THREAD = {
  'short/get': 1,
  'short/increment': 1,
  'urls/get': 1.4,
  'urls/increment': 1.4,
  'million/fill': 1,
};

const smaller = (name: string, workload: string, subject: string, rival: string): Goal =>
  goal(
    name,
    `${workload}: bytes of ${subject} to ${rival}`,
    versus(workload, subject, [rival], 1),
    1,
    'below',
  );

const flatTargets: Goal[] = [
  race('flat-words', 'words', SLICES, MAP, 3),
  race('flat-words-merged', 'words', SLICES, ['Map in each, merged', 2], 2),
  race('flat-dedupe', 'dedupe', ADD_MANY, ['Set', 1], 1.7),
  race('flat-dedupe-boost', 'dedupe', ADD_MANY, BOOST, 0.7),
  race('flat-uuids', 'uuids', ['FlatMap', 2], MAP, 2.5),
  race('flat-slices', 'uuids', SLICES, MAP, 5),
  race('flat-slices-boost', 'uuids', SLICES, BOOST, 1),
  ...Object.entries(ON_ONE_THREAD).flatMap(([job, bound]) => {
    const name = `flat-${job.replace('/', '-')}`;
    return [
      race(name, job, FLAT, MAP, bound),
      race(`${name}-untyped`, job, ['FlatMap, default types', 1], FLAT, 0.8),
    ];
  }),
  race('flat-iterate', 'million/iterate', FLAT, [atBaseline('LockFreeMap'), 1], 3),
  goal(
    'flat-native',
    'int32/64k/80: FlatSet ×2 to the fastest C++ peer ×2',
    versus('int32/64k/80', 'FlatSet', ['TBB', 'libcuckoo', 'Boost'], 2),
    1,
  ),
  race('flat-sharedmap', 'strings/64k', ['FlatSet', 1], ['sharedmap', 1], 7),
  race('flat-sharedmap-2', 'strings/64k', ['FlatSet', 2], ['sharedmap', 2], 14),
  goal(
    'flat-pause',
    'pauses/4m: longest insert of FlatMap to Map',
    versus('pauses/4m', 'FlatMap', ['Map'], 1),
    0.1,
    'below',
  ),
  ...['1m', '3m', 'text'].flatMap((keys) =>
    ['Set', 'Map'].map((kind) =>
      smaller(`flat-bytes-${kind.toLowerCase()}-${keys}`, `memory/${keys}`, `Flat${kind}`, kind),
    ),
  ),
];

const tableTargets: Goal[] = Object.entries(PAPERS_TABLES).flatMap(([directory, prefix]) => {
  const map = `${prefix}Map`;
  const gain = (job: string, bound: number): Goal =>
    race(`tables-${job}-${directory}`, `tables/${job}`, [map, 1], [atBaseline(map), 1], bound);
  return [
    ...(directory.endsWith('hashset') ? [gain('fill-integers', 2), gain('fill-text', 2)] : []),
    gain('get-url', 1.4),
    gain('set-10k', 4),
    gain('get-10k', 4),
    gain('iterate', 2),
    race(`tables-slices-${directory}`, 'tables/slices', [`${map}, slices`, 1], [map, 1], 2),
  ];
});

export const jobTargets: Goal[] = [...flatTargets, ...tableTargets];
