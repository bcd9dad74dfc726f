/** Resizes a stripe when the policy says so. The caller holds the stripe's lock. */
import { type Address, type Lease, OutOfMemoryError } from '@threadhash/shared-mem';
import type { Buckets } from './buckets';
import { ARRAY, bucketsOf, COUNT, CROWDED, MAX_SHIFT, PAUSE, RESERVED, SHIFT } from './layout';
import type { Policy } from './policy';

/** A failed resize costs as much as the stripe is large, so it is put off for COUNT >> this writes. */
const PAUSE_SHIFT = 2;

export class Resizer {
  constructor(
    private readonly lease: Lease,
    private readonly buckets: Buckets,
    private readonly policy: Policy,
    /** Below this, the bits of a hash would run out. */
    private readonly leastShift: number,
  ) {}

  /** Follows a write that changed the number of entries by `change`. */
  afterChange(stripe: Address, change: number): void {
    if (change > 0) this.growIfDue(stripe);
    else if (change < 0 && this.isSparse(stripe) && this.mayTry(stripe)) this.shrink(stripe);
  }

  /**
   * Grows the stripe to `shift`, and keeps it so until it has held `count` entries.
   * @throws OutOfMemoryError
   */
  reserve(stripe: Address, shift: number, count: number): void {
    while (this.shiftOf(stripe) > Math.max(shift, this.leastShift)) {
      this.buckets.resize(stripe, this.shiftOf(stripe) - 1);
    }
    const { words } = this.lease;
    if (count > Math.max(words[stripe + COUNT], words[stripe + RESERVED])) {
      words[stripe + RESERVED] = count;
    }
  }

  /** False if there was no memory for it. */
  shrinkToFit(stripe: Address): boolean {
    const { words } = this.lease;
    words[stripe + RESERVED] = 0;
    words[stripe + PAUSE] = 0;
    this.shrink(stripe);
    return !this.isSparse(stripe);
  }

  private growIfDue(stripe: Address): void {
    const { words } = this.lease;
    const count = words[stripe + COUNT];
    if (count >= words[stripe + RESERVED]) words[stripe + RESERVED] = 0;
    const buckets = bucketsOf(words, words[stripe + ARRAY]);
    if (!this.policy.shouldGrow(buckets, count, words[stripe + CROWDED])) return;
    const shift = this.shiftOf(stripe);
    if (shift > this.leastShift && this.mayTry(stripe)) this.tryResize(stripe, shift - 1);
  }

  private shiftOf(stripe: Address): number {
    const { words } = this.lease;
    return words[words[stripe + ARRAY] + SHIFT];
  }

  private isSparse(stripe: Address): boolean {
    const { words } = this.lease;
    return (
      this.policy.shouldShrink(bucketsOf(words, words[stripe + ARRAY]), words[stripe + COUNT]) &&
      words[stripe + RESERVED] === 0 &&
      this.shiftOf(stripe) < MAX_SHIFT
    );
  }

  private shrink(stripe: Address): void {
    while (this.isSparse(stripe) && this.tryResize(stripe, this.shiftOf(stripe) + 1));
  }

  private mayTry(stripe: Address): boolean {
    const { lease } = this;
    if (lease.words[stripe + PAUSE] === 0) return !lease.tight && !lease.useReserve;
    lease.words[stripe + PAUSE]--;
    return false;
  }

  /** The write is done, so running out of memory here only puts the resize off. */
  private tryResize(stripe: Address, shift: number): boolean {
    try {
      this.buckets.resize(stripe, shift);
      return true;
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
      const { words } = this.lease;
      words[stripe + PAUSE] = words[stripe + COUNT] >> PAUSE_SHIFT;
      return false;
    }
  }
}
