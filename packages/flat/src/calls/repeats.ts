/**
 * Counts the repeats of a key among many slices in one write. On hot keys, threads otherwise spend
 * their time passing cache lines back and forth.
 *
 * A call that fails must have done all the keys before the bad one, and none after. So each key's
 * first occurrence is done first, in order, where any error shows. The kernel refuses there a sum
 * that the repeats could overflow. Then the repeats are added, up to where the first pass got.
 */
import { type Batch, Slices } from '@threadhash/collection';
import { ADD_TO_SMALL, REFUSED, SMALL_SUM } from '../bridge/layout';
import { runFrom } from './batch';
import type { Parts } from './parts';
import { MOST_TALLIED, Tally } from './tally';

/** Fewer slices have too few repeats to pay for the tally. */
const FEWEST_SLICES = 1024;
/** A tagged word holds twice its number. */
const MOST_AMOUNT = SMALL_SUM / MOST_TALLIED / 2;

/** No user code runs during a batch of slices, so all tables share one. */
let shared: Tally | undefined;

type Single = (index: number) => void;

/** A batch of the keys that the tally lists, in the shape of every other. */
function listedKeys(tally: Tally, batch: Batch, operand: unknown): Batch {
  const { request, flags, values, changed } = batch;
  const keys = tally.slicesOf(batch.keys as Slices);
  return { request, keys, count: tally.length, operand, flags, values, changed };
}

function addRepeats(parts: Parts, tally: Tally, batch: Batch, single: Single): void {
  const amount = batch.operand as number;
  tally.keepRepeated(amount);
  runFrom(parts, listedKeys(tally, batch, tally.repeats), 0, (index) => {
    for (let left = tally.repeats[index]; left > 0; left -= amount) single(tally.firsts[index]);
    return true;
  });
}

/** Does keys from `start` on, and returns the index of the next. */
function runWindow(parts: Parts, batch: Batch, start: number, single: Single): number {
  shared ??= new Tally();
  const tally = shared;
  const slices = batch.keys as Slices;
  const end = tally.take(slices, start, Math.min(start + MOST_TALLIED, batch.count));
  let reached = end;
  const doFirst = (index: number, status: number): boolean => {
    reached = tally.firsts[index];
    if (status === REFUSED && tally.repeats[index] > 0) return false;
    single(reached);
    reached = end;
    return true;
  };
  try {
    runFrom(parts, listedKeys(tally, batch, batch.operand), 0, doFirst, ADD_TO_SMALL);
  } finally {
    if (reached < end) tally.take(slices, start, reached);
    addRepeats(parts, tally, batch, single);
  }
  return reached;
}

/** For increments by one amount. Does keys for as long as that pays, and returns how many. */
export function addRepeatsTogether(parts: Parts, batch: Batch, single: Single): number {
  const amount = batch.operand as number;
  if (!(batch.keys instanceof Slices) || amount < 1 || amount > MOST_AMOUNT) return 0;
  if (batch.keys.bytes.length >= 2 ** 31) return 0;
  let done = 0;
  for (let isWhole = true; isWhole && batch.count - done >= FEWEST_SLICES; ) {
    const reached = runWindow(parts, batch, done, single);
    isWhole = reached - done === MOST_TALLIED;
    done = reached;
  }
  return done;
}
