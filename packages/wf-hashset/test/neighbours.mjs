// What the scheduler's threads do to two maps in one arena. This module runs in their workers.
import { WaitFreeMap, WaitFreeSet } from '../dist/index.js';

/** Keys and values are blobs, so that a late reader meets poison. */
export const KEY = 'contested';
const CROWD = Array.from({ length: 12 }, (_, index) => `key ${index}`);

/** The board is the last word but one of the table's block. It is odd during an announcement. */
export const boardOf = ({ arena, handle }) => handle.block + arena.lease.lengthOf(handle.block) - 2;

const STEPS = {
  increment: (map) => map.increment(KEY, 1n),
  /** Keeps the key's blocks young, but never helps. */
  renew: (map) => (map.arena.lease.words[boardOf(map)] & 1 ? undefined : map.increment(KEY, 1n)),
  get: (map) => map.get(KEY),
  fill(map) {
    for (const key of CROWD) map.set(key, key);
  },
  drain(map) {
    for (const key of CROWD) map.delete(key);
  },
  /** Moves the era on, and helps nobody in the other map. */
  neighbour(_, neighbour) {
    for (let round = 0; round < 3; round++) neighbour.increment(KEY, 1n);
  },
};

export function perform(steps, map, neighbour) {
  return steps.map((step) => ({ step, result: STEPS[step](map, neighbour) }));
}

/** Makes `steps` once, or each of `rounds` in turn for as long as thread 0 is harassed. */
export function play({ handles, steps, rounds }, thread) {
  const [map, neighbour] = thread.quietly(() => handles.map((each) => WaitFreeMap.attach(each)));
  const log = (list) => {
    for (const step of list) thread.log.push(...perform([step], map, neighbour));
  };
  thread.quietly(() => map.has(KEY));
  if (steps) log(steps);
  else {
    let round = 0;
    do log(rounds[round++ % rounds.length]);
    while (thread.pass());
  }
  thread.quietly(() => map.release());
}

/** Adds a key as a thread does whose fast path has run out. */
export function addAnnounced({ handle, key }) {
  const settings = { ...handle.settings, fastPathAttempts: 0 };
  WaitFreeSet.attach({ ...handle, settings })
    .add(key)
    .release();
}
