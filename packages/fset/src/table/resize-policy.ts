/** When a table resizes, which the paper leaves open. The `Resizer` asks, and carries it out. */
import { checkInteger, checkNumber, checkOptionNames, describe } from '@threadhash/shared-mem';

/** What a policy sees of a table. It is valid only during the policy's call. */
export interface TableLoad {
  readonly entries: number;
  readonly buckets: number;
  /** By how much `entries` has risen since this thread last asked: 0 at first, negative if fallen. */
  readonly growth: number;
  /** The entries in the bucket that this thread has just written to. */
  writtenBucket(): number;
  /** The entries in a bucket that is picked at random. */
  randomBucket(): number;
}

/**
 * Each thread asks after some of its writes: in a large table, after one in 256. The methods run
 * inside that write, so they must not call the table.
 */
export interface ResizePolicy {
  /** The mean entries in a bucket that `capacity`, `reserve` and `clear` plan for: 0.25 to 64. */
  readonly maxLoad: number;
  /** Whether to double the buckets. The table stops at 16 of them for each entry. */
  shouldGrow(table: TableLoad): boolean;
  /** Whether to halve them. The table keeps what `capacity` or `reserve` has set aside. */
  shouldShrink(table: TableLoad): boolean;
}

export interface SamplingOptions {
  /** A write that meets a bucket of more entries than this doubles the table. 8 by default. */
  growAbove?: number | undefined;
  /** The table halves when all sampled buckets have fewer entries than this. 2 by default. */
  shrinkBelow?: number | undefined;
  /** How many buckets are sampled. 32 by default. */
  samples?: number | undefined;
}

/** Most buckets of one-word entries then fit in one granule. */
export const DEFAULT_MAX_LOAD = 1.5;
const SHRINK_RATIO = 4;
/** Among the few dozen buckets that a policy is asked about, the longest has about twice the mean. */
const LONGEST_TO_MEAN = 2;

export function checkMaxLoad(maxLoad: unknown): number {
  return checkNumber('maxLoad', maxLoad, 0.25, 64);
}

export function checkPolicy(policy: ResizePolicy): ResizePolicy {
  if (typeof policy?.shouldGrow !== 'function' || typeof policy.shouldShrink !== 'function') {
    throw new TypeError(
      `A resize policy has maxLoad, shouldGrow and shouldShrink, but got ${describe(policy)}.`,
    );
  }
  checkMaxLoad(policy.maxLoad);
  return policy;
}

export function isSparse({ entries, buckets }: TableLoad, maxLoad: number): boolean {
  return entries * SHRINK_RATIO < buckets * maxLoad;
}

/**
 * Doubles above `maxLoad` entries for each bucket, and halves below a quarter of that, so either
 * leaves the table half full.
 */
export function loadPolicy(maxLoad: number = DEFAULT_MAX_LOAD): ResizePolicy {
  return {
    maxLoad: checkMaxLoad(maxLoad),
    shouldGrow: ({ entries, buckets }) => entries > buckets * maxLoad,
    shouldShrink: (table) => isSparse(table, maxLoad),
  };
}

/**
 * The heuristic that the paper suggests (section 4.1). Insertions double the table when one meets a
 * long bucket, and removals halve it when some buckets picked at random are all short.
 */
export function samplingPolicy(options: SamplingOptions = {}): ResizePolicy {
  checkOptionNames('samplingPolicy', options, ['growAbove', 'shrinkBelow', 'samples']);
  const { growAbove = 8, samples = 32 } = options;
  checkInteger('growAbove', growAbove, 2, 128);
  checkInteger('samples', samples, 1, 1024);
  // Any closer to `growAbove`, and a table that has just halved would double again.
  const { shrinkBelow = Math.min(2, growAbove >> 1) } = options;
  checkInteger('shrinkBelow', shrinkBelow, 1, growAbove >> 1);
  return {
    maxLoad: growAbove / LONGEST_TO_MEAN,
    shouldGrow: (table) => table.growth >= 0 && table.writtenBucket() > growAbove,
    shouldShrink(table) {
      if (table.growth > 0) return false;
      for (let sample = 0; sample < samples; sample++) {
        if (table.randomBucket() >= shrinkBelow) return false;
      }
      return true;
    },
  };
}
