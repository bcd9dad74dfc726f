import { exported } from '@threadhash/testkit';

const module = new URL('../dist/index.js', import.meta.url);
const array = exported(module, 'arrayBucket');
const list = exported(module, 'listBucket');

/** The paper's four, with packed buckets for AdaptiveOpt's. Under test the adaptive ones give up early, so that both paths meet. */
export const table = {
  module,
  set: 'WaitFreeSet',
  map: 'WaitFreeMap',
  shrinks: true,
  effort: 0.75,
  // A killed helper strands the record as well as its own copy of the value.
  strandedBytes: 8192,
  variants: {
    AdaptiveOpt: { tiny: { maxLoad: 1, fastPathAttempts: 1 } },
    packed: { tiny: { maxLoad: 0.5, capacity: 8, fastPathAttempts: 1 }, shapes: ['int32 set'] },
    Adaptive: { options: { bucket: array }, tiny: { maxLoad: 1, fastPathAttempts: 2 } },
    WFArray: { options: { bucket: array, fastPathAttempts: 0 }, tiny: { maxLoad: 1 } },
    WFList: { options: { bucket: list, fastPathAttempts: 0 }, tiny: { maxLoad: 2 } },
  },
};

/** The README's bound on the attempts of one call. */
const attemptBound = (fastPathAttempts, threads) =>
  fastPathAttempts + 2 * threads ** 2 + 130 * threads;

/**
 * Far stricter than the README, which allows each attempt many `Atomics` calls: one for each
 * attempt, and enough more for each on the fast path to migrate a bucket and lose a race.
 */
export const stepBound = (fastPathAttempts, threads) =>
  attemptBound(fastPathAttempts, threads) + 20 * fastPathAttempts;
