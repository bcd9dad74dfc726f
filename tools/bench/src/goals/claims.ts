// What the papers report, as ratios that this benchmark can test.
import { type Goal, goal, type Lookup, versus } from './goal';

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

const SEQUENTIAL_RIVALS = ['linear probing', 'chaining', 'cuckoo hashing'];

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
  goal(
    'dense-double',
    'Hopscotch is twice as fast as a chained table when 40% full',
    versus('concurrency/90-5-5', 'HopscotchSet', ['chained']),
    2,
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
    versus('sequential/90-5-5/90', 'SequentialHopscotchSet', SEQUENTIAL_RIVALS, 1),
    1,
    'above',
  ),
  goal(
    'dense-lookups',
    'It also beats them at lookups alone',
    versus('sequential/100-0-0/90', 'SequentialHopscotchSet', SEQUENTIAL_RIVALS, 1),
    1,
    'above',
  ),
  goal(
    'lock-free',
    'Split order beats optimistic locks',
    versus('locks/88-10-2', 'SplitOrderSet', ['optimistic locks']),
    1,
    'above',
  ),
  goal('spine-tbb', 'Spines beat TBB by 22%', versus('spine/88-10-2', 'SpineSet', ['TBB']), 1.22),
  goal(
    'spine-lists',
    'Spines beat a fixed table of lock-free lists',
    versus('spine/88-10-2', 'SpineSet', ['fixed lists']),
    1,
    'above',
  ),
  goal(
    'spine-lock',
    'Spines beat a global lock by 7.9 times',
    versus('spine/88-10-2', 'SpineSet', ['coarse lock']),
    7.9,
  ),
];
