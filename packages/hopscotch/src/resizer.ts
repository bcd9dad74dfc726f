/**
 * When and how segments are resized, which the paper leaves open. The writer that takes a segment
 * past a limit rebuilds that one alone, two thirds full. A large segment splits instead, and two
 * small buddies merge. The size at which they do rises with the depth, so that copying the directory
 * always costs less than copying the segment.
 *
 * A method that takes a segment needs its lock held.
 */
import { type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { type Builder, shrinkLimitOf } from './builder';
import type { Directory } from './directory';
import type { SegmentLocks } from './locks';
import type { Replacement } from './replacement';
import {
  CAPACITY,
  COUNT,
  DEPTH,
  GROW_ABOVE,
  PREFIX,
  RESERVED,
  SHRINK_BELOW,
  SPILL_LIMIT,
  SPILLS,
  TAKEN,
  TIMESTAMP,
  WORN_TIMESTAMP,
} from './segment';

const LEAST_CAPACITY = 4;
/** Down to this depth segments split at `splitAbove` entries, and then at twice as many for each. */
const EVEN_DEPTH = 4;
/** Reserved segments are this much larger, so that chance fills them all about equally. */
const RESERVED_RATIO = 8;
/** A reserved segment takes this many standard deviations more than its share before it grows. */
const DEVIATIONS = 6;
/** Once the arena has this share of `maxBytes`, only a nearly empty segment gives up its block. */
const GROWN_SHARE = 3 / 4;
const NEARLY_EMPTY_SHIFT = 6;

const capacityFor = (count: number): number => Math.max(count + (count >> 1), LEAST_CAPACITY);

export class Resizer {
  constructor(
    private readonly lease: Lease,
    private readonly directory: Directory,
    private readonly locks: SegmentLocks,
    private readonly builder: Builder,
    private readonly replacement: Replacement,
    private readonly splitAbove: number,
    private readonly hasBlobs: boolean,
  ) {}

  /** Makes the first directory and its two segments. False, with nothing kept, if there is no room. */
  initialize(): boolean {
    const { lease, builder, directory } = this;
    builder.gather([], 0, 0);
    builder.plan(1, LEAST_CAPACITY);
    const halves = [builder.allocate(0), builder.allocate(TAKEN)];
    const block = halves.includes(NULL) ? NULL : directory.allocate(halves);
    if (block !== NULL) Atomics.store(lease.words, directory.root, block);
    else for (const half of halves) if (half !== NULL) lease.free(half);
    return block !== NULL;
  }

  /** Follows a change to the entry of `hash`: resizes the segment if that is due, and unlocks it. */
  finishWrite(segment: Pointer, hash: number, wasRemoval: boolean): void {
    const { locks } = this;
    const { words } = this.lease;
    const lock = locks.lockOf(segment);
    let merged = false;
    if (!wasRemoval) this.afterStore(segment);
    else if (words[segment + COUNT] < words[segment + SHRINK_BELOW]) {
      merged = !this.mightNotRegrow(segment) && this.shrink(segment);
    }
    locks.mutexes.unlock(lock);
    if (merged) this.mergeOn(hash);
  }

  /** Rebuilds the segment with a fresh overflow area, and larger if it is full. False if no room. */
  makeRoom(segment: Pointer): boolean {
    const { words } = this.lease;
    const count = words[segment + COUNT];
    const capacity = words[segment + CAPACITY];
    const growAbove = words[segment + GROW_ABOVE];
    if (count <= growAbove) {
      return this.rebuild(segment, capacity, growAbove, words[segment + SHRINK_BELOW]);
    }
    if (count > this.splitLimit(words[segment + DEPTH])) return this.split(segment);
    const larger = capacityFor(count);
    return this.rebuild(segment, larger, larger, shrinkLimitOf(larger));
  }

  /** Merges or shrinks the segment. True if it merged, after which it may do so again. */
  shrink(segment: Pointer): boolean {
    const { lease } = this;
    const { useReserve } = lease;
    lease.useReserve = true;
    try {
      if (this.merge(segment)) return true;
      const count = lease.words[segment + COUNT];
      const isRoomy = capacityFor(count) < lease.words[segment + CAPACITY];
      if (!isRoomy || !this.compact([segment], lease.words[segment + DEPTH])) {
        lease.words[segment + SHRINK_BELOW] = shrinkLimitOf(count);
      }
      return false;
    } finally {
      lease.useReserve = useReserve;
    }
  }

  /**
   * Takes one step towards room for the segment's share of `entries`. True if it has that room.
   * @throws OutOfMemoryError
   */
  reserve(segment: Pointer, entries: number): boolean {
    const { lease } = this;
    const { words } = lease;
    const depth = words[segment + DEPTH];
    const share = Math.ceil(entries / 2 ** depth);
    const growAbove = Math.ceil(share + DEVIATIONS * Math.sqrt(share));
    if (share <= words[segment + CAPACITY]) {
      words[segment + GROW_ABOVE] = Math.max(words[segment + GROW_ABOVE], growAbove);
      if (share > words[segment + SHRINK_BELOW]) words[segment + SHRINK_BELOW] = RESERVED;
      return true;
    }
    const splits = share > Math.max(RESERVED_RATIO * this.splitAbove, this.splitLimit(depth));
    if (splits ? this.split(segment) : this.rebuild(segment, share, growAbove, RESERVED)) {
      return false;
    }
    throw lease.outOfMemory();
  }

  /** Running out of memory here only puts the resize off. */
  private afterStore(segment: Pointer): void {
    const { words } = this.lease;
    const count = words[segment + COUNT];
    if (words[segment + SHRINK_BELOW] === RESERVED && 2 * count >= words[segment + CAPACITY]) {
      words[segment + SHRINK_BELOW] = shrinkLimitOf(words[segment + CAPACITY]);
    }
    const isDue =
      count > words[segment + GROW_ABOVE] ||
      words[segment + SPILLS] >= words[segment + SPILL_LIMIT] ||
      (words[segment + TIMESTAMP] >= WORN_TIMESTAMP && !this.lease.tight);
    if (isDue && !this.makeRoom(segment)) this.putOff(segment);
  }

  /** Follows a merge, with no lock held. The write must not fail now, so a taken lock ends it. */
  private mergeOn(hash: number): void {
    const { locks, directory } = this;
    for (let merged = true; merged; ) {
      const lock = locks.lockOf(directory.latest(hash));
      if (!locks.tryLock(lock, hash)) return;
      const segment = directory.latest(hash);
      merged = locks.lockOf(segment) === lock && this.shrink(segment);
      locks.mutexes.unlock(lock);
    }
  }

  /** In an arena that has little left to grow into, the blobs that remain leave no gap to fit. */
  private mightNotRegrow(segment: Pointer): boolean {
    const { words, maxBytes } = this.lease;
    return (
      this.hasBlobs &&
      words.byteLength > GROWN_SHARE * maxBytes &&
      words[segment + COUNT] > words[segment + CAPACITY] >> NEARLY_EMPTY_SHIFT
    );
  }

  private splitLimit(depth: number): number {
    return this.splitAbove * 2 ** Math.max(depth - EVEN_DEPTH, 0);
  }

  /** The segment fills beyond `maxLoad` meanwhile, for as long as it has a slot for each key. */
  private putOff(segment: Pointer): void {
    const { words } = this.lease;
    const count = words[segment + COUNT];
    words[segment + GROW_ABOVE] = Math.max(words[segment + GROW_ABOVE], count + (count >> 5));
    words[segment + SPILL_LIMIT] = Math.max(
      words[segment + SPILL_LIMIT],
      words[segment + SPILLS] + 1,
    );
  }

  private rebuild(
    segment: Pointer,
    capacity: number,
    growAbove: number,
    shrinkBelow: number,
  ): boolean {
    const { lease, builder, replacement } = this;
    return replacement.run([segment], () => {
      builder.gather([segment], 0, 0);
      builder.plan(lease.words[segment + DEPTH], capacity);
      const rebuilt = replacement.add(lease.words[segment + PREFIX]);
      if (rebuilt === NULL) return false;
      lease.words[rebuilt + GROW_ABOVE] = growAbove;
      lease.words[rebuilt + SHRINK_BELOW] = shrinkBelow;
      return true;
    });
  }

  private split(segment: Pointer): boolean {
    const { builder, replacement } = this;
    const { words } = this.lease;
    const depth = words[segment + DEPTH];
    const bit = TAKEN >>> depth;
    const buildHalf = (bits: number): boolean => {
      builder.gather([segment], bit, bits);
      builder.plan(depth + 1, capacityFor(builder.count));
      return replacement.add(words[segment + PREFIX] | bits) !== NULL;
    };
    return replacement.run([segment], () => buildHalf(0) && buildHalf(bit));
  }

  private merge(segment: Pointer): boolean {
    const { lease, directory, locks } = this;
    const depth = lease.words[segment + DEPTH];
    if (depth === 1) return false;
    const hash = lease.words[segment + PREFIX] ^ (TAKEN >>> (depth - 1));
    const own = locks.lockOf(segment);
    // Until the buddy is locked, the plain reads of its count and limit race, and are only a hint.
    const fits = (buddy: Pointer, { words } = lease): boolean =>
      words[buddy + DEPTH] === depth &&
      words[buddy + SHRINK_BELOW] !== RESERVED &&
      2 * (words[segment + COUNT] + words[buddy + COUNT]) <= this.splitLimit(depth - 1);
    let buddy = directory.latest(hash);
    const other = locks.lockOf(buddy);
    if (!fits(buddy) || (other !== own && !locks.tryLock(other, hash))) return false;
    buddy = directory.latest(hash);
    const merged = fits(buddy) && this.compact([segment, buddy], depth - 1);
    if (other !== own) locks.mutexes.unlock(other);
    return merged;
  }

  /**
   * Replaces the segments with one that suits their entries. Not so if that would spill many more,
   * as when deleting in iteration order has left them all at one end.
   */
  private compact(segments: readonly Pointer[], depth: number): boolean {
    const { builder, replacement } = this;
    const { words } = this.lease;
    const spillsNow = segments.reduce((sum, segment) => sum + words[segment + SPILLS], 0);
    const prefix = words[segments[0] + PREFIX] & ~(-1 >>> depth);
    builder.gather(segments, 0, 0);
    const spills = builder.plan(depth, capacityFor(builder.count));
    if (spills > spillsNow + (builder.count >> 4)) return false;
    return replacement.run(segments, () => replacement.add(prefix) !== NULL);
  }
}
