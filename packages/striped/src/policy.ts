/**
 * When a stripe resizes. Both of the slides' policies count the buckets over a threshold, and differ
 * in the threshold and in how many it takes.
 *
 * Neither is safe alone: equal hashes would double the array for ever under one, and keys in hash
 * order would never trigger the other. So a stripe never grows at up to half of `maxLoad` entries for
 * each bucket, and always does above `maxLoad`.
 */
import { MAX_SHIFT } from './layout';
import type { Settings } from './options';

const GLOBAL_THRESHOLD_RATIO = 3;
const CROWDED_SHARE = 1 / 4;
const EARLIEST_GROWTH = 1 / 2;
/** Growth leaves a stripe over a quarter full, and shrinking at most that. */
const SPARSE = 1 / 8;
/** Keys spread unevenly. A reservation covers this many standard deviations above the mean. */
const DEVIATIONS = 6;

export class Policy {
  /** A bucket with more entries than this is crowded. */
  readonly threshold: number;
  private readonly crowdedShare: number;
  private readonly maxLoad: number;
  private readonly stripes: number;

  constructor({ resizePolicy, maxLoad, stripes }: Settings) {
    const isGlobal = resizePolicy === 'global';
    this.threshold = Math.floor(isGlobal ? GLOBAL_THRESHOLD_RATIO * maxLoad : maxLoad);
    this.crowdedShare = isGlobal ? 0 : CROWDED_SHARE;
    this.maxLoad = maxLoad;
    this.stripes = stripes;
  }

  capacityOf(buckets: number): number {
    return buckets * this.maxLoad;
  }

  shouldGrow(buckets: number, count: number, crowded: number): boolean {
    const capacity = this.capacityOf(buckets);
    if (count <= capacity * EARLIEST_GROWTH) return false;
    return count > capacity || (crowded > 0 && crowded >= buckets * this.crowdedShare);
  }

  shouldShrink(buckets: number, count: number): boolean {
    return count <= this.capacityOf(buckets) * SPARSE;
  }

  /** The shift of an array that takes a stripe's share of `entries` without growing. */
  shiftFor(entries: number): number {
    const share = entries / this.stripes;
    const most = Math.min(share + DEVIATIONS * Math.sqrt(share), entries);
    const buckets = Math.max(most / (this.maxLoad * EARLIEST_GROWTH), 1);
    return Math.min(32 - Math.ceil(Math.log2(buckets)), MAX_SHIFT);
  }
}
