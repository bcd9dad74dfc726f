/**
 * Iteration in order of hashes, which no displacement or resize changes. A step lists the hashes of a
 * few buckets as the slow scan would, from left to right, and then takes each one's entries together.
 * It takes no lock.
 */
import { type EntryFormat, type EntryVisitor, SCAN_END } from '@threadhash/collection';
import type { Address, Lease, Pointer } from '@threadhash/shared-mem';
import type { Directory } from './directory';
import {
  BUCKETS,
  DEPTH,
  EMPTY,
  endOf,
  HASHES,
  HOP_RANGE,
  haveSameKey,
  homeOf,
  OVERFLOW,
  OVERFLOW_SLOTS,
  SLOTS,
  SPILLS,
  TAKEN,
} from './segment';
import { doubled, FIRST_COPY, type Snapshot } from './snapshot';

const BUCKETS_IN_STEP = 64;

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
  scan(cursor: number, visit: EntryVisitor): number {
    const end = this.listHashes(this.directory.latest(cursor), cursor);
    const hashes = this.hashes.subarray(0, this.count).sort();
    for (let index = 0; index < hashes.length; index++) {
      if (index === 0 || hashes[index] !== hashes[index - 1]) this.visitHash(hashes[index], visit);
    }
    return end === HASHES ? SCAN_END : end;
  }

  /** Lists the hashes from `start` on, some perhaps twice. Returns where it stopped. */
  private listHashes(segment: Pointer, start: number): number {
    const { words } = this.lease;
    const stride = this.format.width + 1;
    const overflow =
      Atomics.load(words, segment + SPILLS) > 0 ? words[segment + OVERFLOW_SLOTS] : 0;
    // Each step reads the whole overflow area, so it takes at least as many buckets.
    const share = Math.max(BUCKETS_IN_STEP, overflow) / words[segment + BUCKETS];
    const span = Math.ceil(share * (HASHES / 2 ** words[segment + DEPTH]));
    const end = Math.min(start + span, endOf(words, segment));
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

  private visitHash(hash: number, visit: EntryVisitor): void {
    const { snapshot } = this;
    const { width } = this.format;
    if (width === 1) {
      snapshot.copies[FIRST_COPY] = hash;
      visit(snapshot.copies, FIRST_COPY);
      return;
    }
    snapshot.take(hash);
    for (let entry = FIRST_COPY; entry < snapshot.end; entry += width) {
      if (!this.isRepeat(entry)) visit(snapshot.copies, entry);
    }
  }

  /** An entry in mid-move is in two slots of its neighbourhood, whose copies come first. */
  private isRepeat(entry: Address): boolean {
    const { copies } = this.snapshot;
    const { width, keyWords } = this.format;
    if (entry >= FIRST_COPY + HOP_RANGE * width) return false;
    for (let earlier = FIRST_COPY; earlier < entry; earlier += width) {
      if (haveSameKey(copies, earlier, entry, keyWords)) return true;
    }
    return false;
  }
}
