/**
 * Makes a segment from the entries of locked ones. Laying the buckets out in order needs no
 * displacement, spills as few keys as any placement can, and tells how many before memory is taken.
 * The new segment is written plainly: the compare-and-swap of the root publishes it.
 */
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import {
  BUCKETS,
  bucketOf,
  CAPACITY,
  COUNT,
  DEPTH,
  FIRST_TIMESTAMP,
  GROW_ABOVE,
  HOP_RANGE,
  lowestBit,
  OVERFLOW,
  OVERFLOW_SLOTS,
  PREFIX,
  SHRINK_BELOW,
  SLOTS,
  SPILL_LIMIT,
  SPILLED,
  spareOf,
  TIMESTAMP,
} from './segment';
import { claimOverflow } from './writer';

/** A segment shrinks when it holds less than a quarter of its capacity. */
export const shrinkLimitOf = (capacity: number): number => Math.max((capacity + 3) >> 2, 1);

/** The overflow area has a slot for every 64 buckets, and two for each key known to need one. */
const OVERFLOW_SHIFT = 6;
const LEAST_OVERFLOW_SLOTS = 4;

// Scratch for all tables of the thread: a rebuild runs no user code, and starts no other rebuild.
/** The addresses of the entries to copy. */
let entries = new Int32Array(0);
/** For each bucket, the slots that its keys are to take, as in a hop word. */
let places = new Int32Array(0);

export class Builder {
  /** How many entries `gather` has found. */
  count = 0;
  private depth = 0;
  private capacity = 0;
  private buckets = 0;
  private spills = 0;

  constructor(
    private readonly lease: Lease,
    private readonly stride: number,
    private readonly maxLoad: number,
  ) {}

  /** Finds the entries whose hash has `bits` under `mask`, which leaves out the top bit. */
  gather(segments: readonly Pointer[], mask: number, bits: number): void {
    const { stride } = this;
    const { words } = this.lease;
    const most = segments.reduce((sum, segment) => sum + words[segment + COUNT], 1);
    if (entries.length < most) entries = new Int32Array(2 * most);
    const found = entries;
    let count = 0;
    for (const segment of segments) {
      const end = spareOf(words, segment, stride);
      for (let entry = segment + SLOTS + 1; entry < end; entry += stride) {
        // With no branch, as half of them would be mispredicted. The sign of a mark is TAKEN.
        found[count] = entry;
        count += (words[entry] >>> 31) & Number((words[entry] & mask) === bits);
      }
    }
    this.count = count;
  }

  /** Lays the gathered entries out, and returns how many fit no neighbourhood. */
  plan(depth: number, capacity: number): number {
    const { words } = this.lease;
    const buckets = Math.ceil(capacity / this.maxLoad);
    if (places.length < buckets) places = new Int32Array(2 * buckets);
    const plan = places.fill(0, 0, buckets);
    const found = entries;
    for (let index = 0; index < this.count; index++) {
      plan[bucketOf(words[found[index]], depth, buckets)]++;
    }
    let spills = 0;
    for (let home = 0, taken = 0; home < buckets; home++) {
      const placed = Math.min(plan[home], HOP_RANGE - taken);
      spills += plan[home] - placed;
      plan[home] = placed === HOP_RANGE ? -1 : ((1 << placed) - 1) << taken;
      taken = Math.max(taken + placed - 1, 0);
    }
    this.depth = depth;
    this.capacity = capacity;
    this.buckets = buckets;
    this.spills = spills;
    return spills;
  }

  /** An empty segment of the planned shape, or NULL if there is no room. */
  allocate(prefix: number): Pointer {
    const { lease, stride, buckets, capacity } = this;
    const overflowSlots = LEAST_OVERFLOW_SLOTS + (buckets >> OVERFLOW_SHIFT) + 2 * this.spills;
    const overflow = SLOTS + (buckets + HOP_RANGE - 1) * stride;
    const segment = lease.tryAllocateZeroed(overflow + (overflowSlots + 1) * stride);
    if (segment === NULL) return NULL;
    const { words } = lease;
    words[segment + TIMESTAMP] = FIRST_TIMESTAMP;
    words[segment + DEPTH] = this.depth;
    words[segment + BUCKETS] = buckets;
    words[segment + PREFIX] = prefix;
    words[segment + OVERFLOW] = segment + overflow;
    words[segment + OVERFLOW_SLOTS] = overflowSlots;
    words[segment + CAPACITY] = capacity;
    words[segment + SPILL_LIMIT] = overflowSlots - (overflowSlots >> 2);
    words[segment + GROW_ABOVE] = capacity;
    words[segment + SHRINK_BELOW] = shrinkLimitOf(capacity);
    return segment;
  }

  /** Copies the gathered entries to their planned places. */
  fill(segment: Pointer): void {
    const { stride, depth, buckets, count } = this;
    const { words } = this.lease;
    const plan = places;
    const found = entries;
    for (let index = 0; index < count; index++) {
      const source = found[index];
      const home = bucketOf(words[source], depth, buckets);
      const bucket = segment + SLOTS + home * stride;
      const free = plan[home];
      plan[home] = free & (free - 1);
      words[bucket] |= free === 0 ? SPILLED : free;
      const target: Address =
        free === 0
          ? claimOverflow(words, segment, stride, words[source])
          : bucket + 1 + lowestBit(free) * stride;
      for (let word = 0; word < stride - 1; word++) words[target + word] = words[source + word];
    }
    words[segment + COUNT] = count;
  }
}
