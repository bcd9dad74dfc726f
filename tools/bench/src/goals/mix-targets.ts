// The speeds that the papers' tables aim for on mixes of lookups, adds and deletes.
import { type Goal, goal, versus } from './goal';

const OURS = 'LockFreeSet';
const MAIN = 'int32/64k/80';
const NATIVE = ['TBB', 'libcuckoo'];

const scaling: Goal['ratio'] = (at) => at('int32/64k/100', OURS, 2) / at('int32/64k/100', OURS, 1);

const onMain = (name: string, subject: string, rival: string, bound: number): Goal =>
  goal(name, `${subject} to ${rival}: int32, 1 thread`, versus(MAIN, subject, [rival], 1), bound);

export const mixTargets: Goal[] = [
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
