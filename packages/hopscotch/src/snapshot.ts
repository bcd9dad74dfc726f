/**
 * Copies the entries of one hash, or of a few buckets, to private memory, each as it was at one
 * instant. An attempt fails only if a writer has stepped the timestamp or the era, and never waits.
 */
import type { EntryFormat, Operation } from '@threadhash/collection';
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import type { Directory } from './directory';
import {
  BUCKETS,
  bucketOf,
  DEPTH,
  EMPTY,
  haveSameKey,
  homeOf,
  lowestBit,
  overflowSlot,
  REWRITING,
  SLOTS,
  SPILLED,
  spareOf,
  TAKEN,
  TIMESTAMP,
} from './segment';

/** An operation takes index 0 for "no entry". */
export const FIRST_COPY = 1;

export class Snapshot {
  /** The entries lie side by side from FIRST_COPY to `end`. One in mid-move may be there twice. */
  copies: Int32Array;
  end = FIRST_COPY;
  private readonly width: number;
  private readonly keyWords: number;
  private readonly hasWideValues: boolean;
  private readonly hasBlobs: boolean;

  constructor(
    private readonly lease: Lease,
    private readonly directory: Directory,
    format: EntryFormat,
  ) {
    this.width = format.width;
    this.keyWords = format.keyWords;
    this.hasWideValues = format.valueWords > 1;
    this.hasBlobs = format.keyBoxed || format.valueBoxed;
    this.copies = new Int32Array(FIRST_COPY + 2 * format.width);
  }

  /** The index in `copies` of the entry with the operation's key, or NULL. */
  find(op: Operation): Address {
    this.take(op.hash);
    const { copies, end, width } = this;
    for (let entry = FIRST_COPY; entry < end; entry += width) {
      if (op.matches(copies, entry)) return entry;
    }
    return NULL;
  }

  /** The blobs that the copies name are protected until the next refresh. */
  take(hash: number): void {
    const { directory } = this;
    for (;;) {
      const segment = directory.locate(hash);
      if (segment !== NULL && this.tryTake(segment, hash)) return;
    }
  }

  /**
   * One attempt at the entries with hashes from `start` to `end`, unsigned, in the segment that the
   * directory has just located. It reads each bucket as a lookup does, and gives each key once, in
   * order of hash. It also fails at a bucket that has spilled.
   */
  tryTakeRange(segment: Pointer, start: number, end: number): boolean {
    const { words } = this.lease;
    const stride = this.width + 1;
    const depth = words[segment + DEPTH];
    const buckets = words[segment + BUCKETS];
    const lowest = start | 0;
    const highest = (end - 1) | 0;
    const last = bucketOf(highest, depth, buckets);
    this.end = FIRST_COPY;
    for (let home = bucketOf(lowest, depth, buckets); home <= last; home++) {
      const bucket = segment + SLOTS + home * stride;
      const hop = Atomics.load(words, bucket);
      if (hop === SPILLED) return false;
      const firstOfBucket = this.end;
      for (let bits = hop; bits !== 0; bits &= bits - 1) {
        const entry = bucket + 1 + lowestBit(bits) * stride;
        const mark = Atomics.load(words, entry);
        // All the segment's hashes have one top bit, so they compare alike with or without a sign.
        const hash = (mark & ~TAKEN) | (lowest & TAKEN);
        if (mark === EMPTY || hash < lowest || hash > highest) continue;
        // Since the hop word was loaded, the slot may have gone to another bucket's key.
        if (bucketOf(hash, depth, buckets) !== home) continue;
        const copy = this.end;
        this.copy(segment, entry, hash);
        if (this.repeats(copy, firstOfBucket)) this.end = copy;
        else this.sortIn(copy, firstOfBucket);
      }
    }
    return this.isUndisturbed(segment);
  }

  /** Whether a copy from `first` on, and before this one, has the same key. */
  repeats(copy: Address, first: Address): boolean {
    const { copies, width, keyWords } = this;
    for (let earlier = first; earlier < copy; earlier += width) {
      if (haveSameKey(copies, earlier, copy, keyWords)) return true;
    }
    return false;
  }

  /** Moves a copy down past those from `first` on that have higher hashes. */
  private sortIn(copy: Address, first: Address): void {
    const { copies, width } = this;
    for (let at = copy; at > first && copies[at - width] > copies[at]; at -= width) {
      for (let word = at; word < at + width; word++) {
        const lower = copies[word];
        copies[word] = copies[word - width];
        copies[word - width] = lower;
      }
    }
  }

  private tryTake(segment: Pointer, hash: number): boolean {
    const { words } = this.lease;
    const stride = this.width + 1;
    const mark = hash | TAKEN;
    const bucket = segment + SLOTS + homeOf(words, segment, hash) * stride;
    const hop = Atomics.load(words, bucket);
    this.end = FIRST_COPY;
    if (hop === 0) return true;
    for (let bits = hop; bits !== 0; bits &= bits - 1) {
      const entry = bucket + 1 + lowestBit(bits) * stride;
      if (Atomics.load(words, entry) !== mark) continue;
      this.copy(segment, entry, hash);
      if (this.keyWords === 0) break;
    }
    if (hop === SPILLED) this.copySpilled(segment, hash);
    return this.isUndisturbed(segment);
  }

  private isUndisturbed(segment: Pointer): boolean {
    const { lease } = this;
    const { words } = lease;
    if (Atomics.load(words, segment + TIMESTAMP) !== this.directory.timestamp) return false;
    return !this.hasBlobs || lease.isCurrent();
  }

  private copySpilled(segment: Pointer, hash: number): void {
    const { words } = this.lease;
    const stride = this.width + 1;
    const probes = Atomics.load(words, overflowSlot(words, segment, stride, hash, 0));
    for (let probe = 0; probe < probes; probe++) {
      const entry = overflowSlot(words, segment, stride, hash, probe) + 1;
      if (Atomics.load(words, entry) === (hash | TAKEN)) this.copy(segment, entry, hash);
    }
  }

  private copy(segment: Pointer, entry: Address, hash: number): void {
    const { width, end, keyWords } = this;
    const { words } = this.lease;
    if (end + width > this.copies.length) this.copies = doubled(this.copies);
    const { copies } = this;
    const isRewriting = this.hasWideValues && Atomics.load(words, segment + REWRITING) === entry;
    const values = isRewriting ? spareOf(words, segment, width + 1) : entry;
    copies[end] = hash;
    for (let index = 1; index < width; index++) {
      copies[end + index] = Atomics.load(words, (index > keyWords ? values : entry) + index);
    }
    this.end = end + width;
  }
}

export function doubled(array: Int32Array): Int32Array {
  const longer = new Int32Array(2 * array.length);
  longer.set(array);
  return longer;
}
