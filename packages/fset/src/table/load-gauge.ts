/** Measures a table for its resize policy, which so needs to know nothing of eras. */
import type { Counter } from '@threadhash/shared-mem';
import { type FSet, STALE } from '../freezable/fset';
import type { BucketArray } from './bucket-array';
import { bucketsFor } from './hnode';
import type { TableLoad } from './resize-policy';

/** A linear congruential generator from Numerical Recipes. Its top bits, which pick a cell, are its best. */
const MULTIPLIER = 1664525;
const INCREMENT = 1013904223;

export class LoadGauge implements TableLoad {
  entries = 0;
  buckets = 0;
  growth = 0;
  /** Whether a bucket could not be read since `measure`, which voids the policy's answer. */
  isSpoiled = false;
  private written = 0;
  private random = 0;
  private counted = 0;
  private readonly count = (): void => {
    this.counted++;
  };

  constructor(
    private readonly size: Counter,
    private readonly fset: FSet,
    private readonly array: BucketArray,
  ) {}

  /** Follows `array.loadHead`. `written` is the hash of the last write, if that is known. */
  measure(written?: number): void {
    const entries = Math.max(this.size.sum(), 0);
    this.growth = this.buckets === 0 ? 0 : entries - this.entries;
    this.entries = entries;
    this.buckets = bucketsFor(this.array.shift);
    this.isSpoiled = false;
    // The hashes are seeded, so threads sample different buckets, and a test's seed replays them.
    this.random ^= written ?? entries;
    this.written = written ?? this.nextRandom();
  }

  writtenBucket(): number {
    return this.entriesAt(this.written);
  }

  randomBucket(): number {
    return this.entriesAt(this.nextRandom());
  }

  private nextRandom(): number {
    this.random = (Math.imul(this.random, MULTIPLIER) + INCREMENT) | 0;
    return this.random;
  }

  private entriesAt(hash: number): number {
    if (this.isSpoiled) return 0;
    const { array } = this;
    const bucket = array.forLookup(hash);
    this.counted = 0;
    if (bucket === STALE || !this.fset.forEachEntry(bucket, this.count, array.range)) {
      this.isSpoiled = true;
    }
    return this.counted;
  }
}
