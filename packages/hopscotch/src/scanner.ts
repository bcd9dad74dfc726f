/**
 * Iteration in order of hashes, which no displacement or resize changes. It takes no lock.
 *
 * A step tries once to copy a few buckets under one timestamp. If a writer disturbs that, it lists
 * their hashes as the slow scan would, from left to right, and then takes each one's entries together.
 */
import { type EntryFormat, type EntrySink, SCAN_END } from '@threadhash/collection';
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import type { Directory } from './directory';
import {
  BUCKETS,
  DEPTH,
  EMPTY,
  endOf,
  HASHES,
  HOP_RANGE,
  homeOf,
  OVERFLOW,
  OVERFLOW_SLOTS,
  SLOTS,
  SPILLS,
  TAKEN,
} from './segment';
import { doubled, FIRST_COPY, type Snapshot } from './snapshot';

/** Fewer would make a step through an empty stretch cost more than its loads. */
const FEWEST_BUCKETS = 8;
/** The slow way reads 31 slots beyond its buckets, however few they are. */
const BUCKETS_IN_SLOW_STEP = 64;

export class Scanner {
  private hashes: Int32Array = new Int32Array(16);
  private count = 0;

  constructor(
    private readonly lease: Lease,
    private readonly directory: Directory,
    private readonly snapshot: Snapshot,
    private readonly format: EntryFormat,
  ) {}

  /** The cursor is the lowest hash, unsigned, that is still to come. */
  scan(cursor: number, sink: EntrySink): number {
    const { snapshot, format } = this;
    const segment = this.directory.locate(cursor | 0);
    if (segment === NULL) return this.scanSlowly(cursor, sink);
    const end = this.endOfStep(segment, cursor, FEWEST_BUCKETS + (sink.wanted ?? 1));
    if (!snapshot.tryTakeRange(segment, cursor, end)) return this.scanSlowly(cursor, sink);
    const { copies } = snapshot;
    format.prefetchBlobs(this.lease.words, copies, FIRST_COPY, snapshot.end);
    for (let entry = FIRST_COPY; entry < snapshot.end; entry += format.width) {
      sink.add(copies, entry);
    }
    return end === HASHES ? SCAN_END : end;
  }

  private scanSlowly(cursor: number, sink: EntrySink): number {
    const end = this.listHashes(this.directory.latest(cursor), cursor);
    const hashes = this.hashes.subarray(0, this.count).sort();
    for (let index = 0; index < hashes.length; index++) {
      if (index === 0 || hashes[index] !== hashes[index - 1]) this.visitHash(hashes[index], sink);
    }
    return end === HASHES ? SCAN_END : end;
  }

  private endOfStep(segment: Pointer, start: number, buckets: number): number {
    const { words } = this.lease;
    const share = buckets / words[segment + BUCKETS];
    const span = Math.ceil(share * ((-1 >>> words[segment + DEPTH]) + 1));
    return Math.min(start + span, endOf(words, segment));
  }

  /** Lists the hashes from `start` on, some perhaps twice. Returns where it stopped. */
  private listHashes(segment: Pointer, start: number): number {
    const { words } = this.lease;
    const stride = this.format.width + 1;
    const overflow =
      Atomics.load(words, segment + SPILLS) > 0 ? words[segment + OVERFLOW_SLOTS] : 0;
    // Each step reads the whole overflow area, so it takes at least as many buckets.
    const end = this.endOfStep(segment, start, Math.max(BUCKETS_IN_SLOW_STEP, overflow));
    const first = homeOf(words, segment, start);
    const slots = homeOf(words, segment, end - 1) + HOP_RANGE - first;
    this.count = 0;
    this.listSlots(segment + SLOTS + first * stride, slots, start, end);
    this.listSlots(words[segment + OVERFLOW], overflow, start, end);
    return end;
  }

  private listSlots(first: Address, slots: number, start: number, end: number): void {
    const { words } = this.lease;
    const stride = this.format.width + 1;
    const topBit = start & TAKEN;
    for (let slot = 0; slot < slots; slot++) {
      const mark = Atomics.load(words, first + slot * stride + 1);
      const hash = (mark & ~TAKEN) | topBit;
      if (mark === EMPTY || hash >>> 0 < start || hash >>> 0 >= end) continue;
      if (this.count === this.hashes.length) this.hashes = doubled(this.hashes);
      this.hashes[this.count++] = hash;
    }
  }

  private visitHash(hash: number, sink: EntrySink): void {
    const { snapshot } = this;
    const { width } = this.format;
    if (width === 1) {
      snapshot.copies[FIRST_COPY] = hash;
      sink.add(snapshot.copies, FIRST_COPY);
      return;
    }
    snapshot.take(hash);
    for (let entry = FIRST_COPY; entry < snapshot.end; entry += width) {
      // An entry in mid-move is in two slots of its neighbourhood, whose copies come first.
      const mayRepeat = entry < FIRST_COPY + HOP_RANGE * width;
      if (!mayRepeat || !snapshot.repeats(entry, FIRST_COPY)) sink.add(snapshot.copies, entry);
    }
  }
}
