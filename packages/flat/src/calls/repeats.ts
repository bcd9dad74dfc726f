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

/** No user code runs during a batch of slices, so all tables share these. */
let shared: { tally: Tally; starts: Uint32Array; ends: Uint32Array } | undefined;

type Single = (index: number) => void;

function workspace(): NonNullable<typeof shared> {
  shared ??= {
    tally: new Tally(),
    starts: new Uint32Array(MOST_TALLIED),
    ends: new Uint32Array(MOST_TALLIED),
  };
  return shared;
}

/** A batch of the first `count` keys that the tally lists. */
function listedKeys(batch: Batch, count: number, operand: unknown): Batch {
  const { tally, starts, ends } = workspace();
  const { firsts } = tally;
  const all = batch.keys as Slices;
  for (let index = 0; index < count; index++) {
    starts[index] = all.starts[firsts[index]];
    ends[index] = all.ends[firsts[index]];
  }
  return { ...batch, keys: new Slices(all.bytes, starts, ends), count, operand };
}

function addRepeats(parts: Parts, batch: Batch, single: Single): void {
  const { firsts, repeats, length } = workspace().tally;
  const amount = batch.operand as number;
  let count = 0;
  for (let index = 0; index < length; index++) {
    if (repeats[index] === 0) continue;
    firsts[count] = firsts[index];
    repeats[count++] = repeats[index] * amount;
  }
  runFrom(parts, listedKeys(batch, count, repeats), 0, (index) => {
    for (let left = repeats[index]; left > 0; left -= amount) single(firsts[index]);
    return true;
  });
}

/** Does keys from `start` on, and returns the index of the next. */
function runWindow(parts: Parts, batch: Batch, start: number, single: Single): number {
  const { tally } = workspace();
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
    runFrom(parts, listedKeys(batch, tally.length, batch.operand), 0, doFirst, ADD_TO_SMALL);
  } finally {
    if (reached < end) tally.take(slices, start, reached);
    addRepeats(parts, batch, single);
  }
  return reached;
}

/** For increments by one amount. Does keys for as long as that pays, and returns how many. */
export function addRepeatsTogether(parts: Parts, batch: Batch, single: Single): number {
  const amount = batch.operand as number;
  if (!(batch.keys instanceof Slices) || amount < 1 || amount > MOST_AMOUNT) return 0;
  let done = 0;
  for (let isWhole = true; isWhole && batch.count - done >= FEWEST_SLICES; ) {
    const reached = runWindow(parts, batch, done, single);
    isWhole = reached - done === MOST_TALLIED;
    done = reached;
  }
  return done;
}
