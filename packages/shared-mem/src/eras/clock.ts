/**
 * The era clock, after Ramalhete and Correia's hazard eras.
 *
 * A block is stamped with an era no later than its birth, and retired in an era no earlier than its
 * unlinking. A thread publishes one era, and so pins the blocks whose lives include it.
 *
 * An era is a whole number of up to 53 bits, so no comparison ever meets a wrap. Only its low word
 * is kept in ERA. ERA_PERIOD counts periods of 2^30 eras and may be one out, which is near enough
 * to rebuild the rest.
 */
import {
  BIRTH,
  ERA,
  ERA_HIGH,
  ERA_LOW,
  ERA_PERIOD,
  LENGTH_BITS,
  LENGTH_MASK,
  SHAPE,
} from '../memory/offsets';
import type { Address, Pointer } from '../memory/pointer';

export type Era = number;

const PERIOD_BITS = 30;
const PERIOD = 2 ** 30;
const WORD_RANGE = 2 ** 32;

function joinEra(low: number, high: number): Era {
  return high * WORD_RANGE + (low >>> 0);
}

export function highWordOf(era: Era): number {
  return (era / WORD_RANGE) | 0;
}

/** For an era in two words that only the slot's owner touches. */
export function readEra(words: Int32Array, at: Address): Era {
  return joinEra(words[at], words[at + 1]);
}

export function writeEra(words: Int32Array, at: Address, era: Era): void {
  words[at + 1] = highWordOf(era);
  words[at] = era;
}

export function birthOf(words: Int32Array, block: Pointer): Era {
  return joinEra(words[block + BIRTH], words[block + SHAPE] >>> LENGTH_BITS);
}

/** For the thread that retires the block. Its readers find the same length before and after. */
export function backdate(words: Int32Array, block: Pointer, era: Era): void {
  if (birthOf(words, block) <= era) return;
  words[block + BIRTH] = era;
  words[block + SHAPE] = (highWordOf(era) << LENGTH_BITS) | (words[block + SHAPE] & LENGTH_MASK);
}

export function startClock(words: Int32Array, era: Era): void {
  words[ERA] = era;
  words[ERA_PERIOD] = era / PERIOD;
}

export function currentEra(words: Int32Array): Era {
  const low = Atomics.load(words, ERA);
  // Plain: each advance first brings the period up to date, and the load above follows them all.
  const period = words[ERA_PERIOD];
  return period * PERIOD + ((low - (period << PERIOD_BITS)) | 0);
}

/** Leaves the clock later than `era`. Wait-free: if the swap fails, another thread has done it. */
export function advanceEra(words: Int32Array, era: Era, pins: readonly Era[]): void {
  const period = (era / PERIOD) | 0;
  if (period > 0) Atomics.compareExchange(words, ERA_PERIOD, period - 1, period);
  // Threads compare low words only, so never come round to that of one that has slept this long.
  let next = (era + 1) | 0;
  for (let index = 0; index < pins.length && pins[index] < era - PERIOD; index++) {
    if ((pins[index] | 0) === next) {
      next = (next + 1) | 0;
      index = -1;
    }
  }
  Atomics.compareExchange(words, ERA, era | 0, next);
}

/** The high word goes first: a scan sees a mixed era only while its thread holds no pointer. */
export function publishEra(words: Int32Array, slot: Address, era: Era): void {
  const high = highWordOf(era);
  if (words[slot + ERA_HIGH] !== high) Atomics.store(words, slot + ERA_HIGH, high);
  if (words[slot + ERA_LOW] !== (era | 0)) Atomics.store(words, slot + ERA_LOW, era | 0);
}

export function publishedEra(words: Int32Array, slot: Address): Era {
  const low = Atomics.load(words, slot + ERA_LOW);
  // Atomic too: if this word alone shows that the thread has moved on, it must order its reads.
  return joinEra(low, Atomics.load(words, slot + ERA_HIGH));
}

/** The oldest of `pins` that is not before `era`, or Infinity. */
export function firstPinFrom(pins: readonly Era[], era: Era): Era {
  let low = 0;
  let high = pins.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (pins[middle] < era) low = middle + 1;
    else high = middle;
  }
  return low < pins.length ? pins[low] : Infinity;
}
