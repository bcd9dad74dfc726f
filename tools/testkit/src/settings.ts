/** The environment variables that steer the kit. */
import type { Replay } from './tables/case';

function wholeNumber(name: string): number | undefined {
  const text = process.env[name];
  if (!text) return undefined;
  if (!/^\d{1,9}$/.test(text))
    throw new RangeError(`${name} must be a whole number, not "${text}"`);
  return Number(text);
}

const { THREADHASH_REPLAY, THREADHASH_COUNTS, THREADHASH_EXHAUST } = process.env;
const seconds = wholeNumber('THREADHASH_SOAK_SECONDS');

export const settings = {
  seed: wholeNumber('THREADHASH_SEED') ?? 1,
  /** In a soak, the time that one test file may take. */
  seconds,
  /** Set by CI, which has time for the larger form of each test. */
  full: Boolean(process.env.THREADHASH_FULL),
  deep: seconds !== undefined,
  replay: THREADHASH_REPLAY ? (JSON.parse(THREADHASH_REPLAY) as Replay) : undefined,
  /** The races, stalls and kills whose names match are explored with no budget, and no others. */
  exhaust: THREADHASH_EXHAUST ? new RegExp(THREADHASH_EXHAUST) : undefined,
  showCounts: seconds !== undefined || Boolean(THREADHASH_COUNTS || THREADHASH_EXHAUST),
};
