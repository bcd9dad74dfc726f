import { LONGEST, median, type Point, type Results } from './results';

/** What a point measured in one round, or NaN if it was not measured. */
type Lookup = (workload: string, subject: string, threads: number) => number;

const SENSES = {
  'at least': (ratio: number, bound: number) => ratio >= bound,
  above: (ratio: number, bound: number) => ratio > bound,
  below: (ratio: number, bound: number) => ratio < bound,
  'at most': (ratio: number, bound: number) => ratio <= bound,
};

/** A ratio within one run, and the bound that it should keep. */
export interface Goal {
  name: string;
  text: string;
  ratio(at: Lookup, cores: number): number;
  bound: number;
  /** Default: at least. */
  sense?: keyof typeof SENSES;
}

const OURS = 'LockFreeSet';
const MAIN = 'int32/64k/80';
const NATIVE = ['TBB', 'libcuckoo'];

/** One subject against the best of some others. Without a thread count, on all cores. */
const versus =
  (workload: string, subject: string, rivals: string[], threads?: number): Goal['ratio'] =>
  (at, cores) =>
    at(workload, subject, threads ?? cores) /
    Math.max(...rivals.map((rival) => at(workload, rival, threads ?? cores)));

const scaling: Goal['ratio'] = (at) => at('int32/64k/100', OURS, 2) / at('int32/64k/100', OURS, 1);

function goal(
  name: string,
  text: string,
  ratio: Goal['ratio'],
  bound: number,
  sense?: Goal['sense'],
): Goal {
  return { name, text, ratio, bound, sense };
}

const onMain = (name: string, subject: string, rival: string, bound: number): Goal =>
  goal(name, `${subject} to ${rival}: int32, 1 thread`, versus(MAIN, subject, [rival], 1), bound);

export const targets: Goal[] = [
  onMain('int32-floor', OURS, 'Set', 0.8),
  onMain('int32', OURS, 'Set', 1.2),
  goal(
    'native',
    `${OURS} to the faster of TBB and libcuckoo: int32, 2 threads`,
    versus(MAIN, OURS, NATIVE, 2),
    1.1,
  ),
  goal(
    'native-large',
    `${OURS} to the same two: range 2^23, 2 threads`,
    versus('int32/8m/80', OURS, NATIVE, 2),
    0.9,
  ),
  goal('scaling-floor', `${OURS} on 2 threads to 1: lookups only`, scaling, 1.7),
  goal('scaling', `${OURS} on 2 threads to 1: lookups only`, scaling, 1.8),
  goal(
    'bulk',
    'hasMany to a loop over Set.has: range 2^23',
    versus('int32/8m/bulk', OURS, ['Set'], 1),
    2.5,
  ),
  goal(
    'strings',
    `${OURS} to sharedmap: strings, 1 thread`,
    versus('strings/64k', OURS, ['sharedmap'], 1),
    7,
  ),
  goal(
    'strings-2',
    `${OURS} to sharedmap: strings, 2 threads`,
    versus('strings/64k', OURS, ['sharedmap'], 2),
    14,
  ),
  goal(
    'pause',
    'LockFreeMap to Map: longest insert on the way to 4 million keys',
    versus('pauses/4m', 'LockFreeMap', ['Map'], 1),
    0.1,
    'at most',
  ),
  ...[1, 3].map((millions) =>
    goal(
      `bytes-${millions}m`,
      `${OURS} to Set: bytes a key at ${millions} million`,
      versus(`memory/${millions}m`, OURS, ['Set'], 1),
      1,
      'below',
    ),
  ),
  onMain('wait-free', 'WaitFreeSet', OURS, 0.75),
  onMain('spine', 'SpineSet', OURS, 0.5),
  onMain('hopscotch', 'HopscotchSet', 'Set', 0.7),
  onMain('split-order', 'SplitOrderSet', 'Set', 0.5),
];

/** The geometric mean over the eight workloads of the freezable-set paper. */
function fsetMean(at: Lookup, subject: string, threads: number): number {
  const workloads = ['256', '64k'].flatMap((range) =>
    [0, 10, 34, 80].map((n) => `fset/${range}/${n}`),
  );
  const product = workloads.reduce((all, workload) => all * at(workload, subject, threads), 1);
  return product ** (1 / workloads.length);
}

const recovered: Goal['ratio'] = (at, cores) => {
  const [lockFree, waitFree, adaptive] = ['LFArray', 'WFArray', 'Adaptive'].map((subject) =>
    fsetMean(at, subject, cores),
  );
  return lockFree > waitFree ? (adaptive - waitFree) / (lockFree - waitFree) : NaN;
};

const overChaining = (density: number): Goal['ratio'] =>
  versus(`density/90-5-5/${density}`, 'HopscotchSet', ['chained']);

export const claims: Goal[] = [
  goal(
    'arrays',
    'Array buckets beat split order',
    (at, cores) => fsetMean(at, 'LFArrayOpt', cores) / fsetMean(at, 'SplitOrderSet', cores),
    1,
    'above',
  ),
  goal(
    'adaptive',
    'The adaptive form recovers most of the cost of wait-freedom',
    recovered,
    0.5,
    'above',
  ),
  goal('dense', 'Hopscotch beats a chained table when 90% full', overChaining(90), 1, 'above'),
  goal(
    'dense-lead',
    'Its lead is greater at 90% than at 10%',
    (at, cores) => overChaining(90)(at, cores) / overChaining(10)(at, cores),
    1,
    'above',
  ),
  goal(
    'dense-sequential',
    'Sequential hopscotch beats its three rivals when 90% full',
    versus(
      'sequential/90-5-5/90',
      'SequentialHopscotchSet',
      ['linear probing', 'chaining', 'cuckoo hashing'],
      1,
    ),
    1,
    'above',
  ),
  goal('spine-tbb', 'Spines beat TBB by 22%', versus('spine/88-10-2', 'SpineSet', ['TBB']), 1.22),
  goal(
    'spine-lock',
    'Spines beat a global lock by 7.9 times',
    versus('spine/88-10-2', 'SpineSet', ['coarse lock']),
    7.9,
  ),
];

/** The points that a goal's ratio is made of. */
export function pointsOf({ ratio }: Goal, cores: number): Point[] {
  const points: Point[] = [];
  ratio((workload, subject, threads) => points.push({ workload, subject, threads }), cores);
  return points;
}

export const samePoint = (a: Point, b: Point): boolean =>
  a.workload === b.workload && a.subject === b.subject && a.threads === b.threads;

export interface Verdict {
  name: string;
  text: string;
  wanted: string;
  /** The ratio in each round in which all its parts were measured. */
  rounds: number[];
  /** The median of the rounds. This and `holds` are null where there are none. */
  ratio: number | null;
  holds: boolean | null;
}

/** Takes each ratio round by round, which cancels much of a machine's drift in speed. */
export function judge(goals: Goal[], { figures, machine, smoke }: Results): Verdict[] {
  const judged = smoke ? [] : figures.filter(({ statistic = LONGEST }) => statistic === LONGEST);
  const inRound =
    (round: number): Lookup =>
    (workload, subject, threads) =>
      judged.find((it) => samePoint(it, { workload, subject, threads }))?.samples[round] ?? NaN;
  const length = Math.max(0, ...judged.map(({ samples }) => samples.length));
  return goals.map((goal) => {
    const { name, text, bound, sense = 'at least' } = goal;
    const all = Array.from({ length }, (_, round) => goal.ratio(inRound(round), machine.cores));
    const rounds = all.filter((ratio) => !Number.isNaN(ratio));
    const ratio = rounds.length > 0 ? median(rounds) : null;
    const holds = ratio === null ? null : SENSES[sense](ratio, bound);
    return { name, text, wanted: `${sense} ${bound}`, rounds, ratio, holds };
  });
}
