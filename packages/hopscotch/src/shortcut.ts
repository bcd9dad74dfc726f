/** An int32 set's calls, with no `Operation` between. */
import { type Shortcut, UNDECIDED } from '@threadhash/collection';
import { type Counter, type Lease, NULL } from '@threadhash/shared-mem';
import type { Directory } from './directory';
import type { SegmentLocks } from './locks';
import { isMarked, type Membership } from './membership';
import type { Resizer } from './resizer';
import { homeOf, REPLACED, SLOTS, SPILLED, TIMESTAMP } from './segment';
import type { Writer } from './writer';

/** A slot is a hop word and a mark. */
const STRIDE = 2;

export class Int32Shortcut implements Shortcut {
  constructor(
    private readonly lease: Lease,
    private readonly directory: Directory,
    private readonly membership: Membership,
    private readonly locks: SegmentLocks,
    private readonly writer: Writer,
    private readonly resizer: Resizer,
    private readonly size: Counter,
  ) {}

  /** The common case of `contains`, flat enough for V8 to inline into the caller. */
  has(hash: number): number {
    const { lease, directory } = this;
    if (directory.isKept() && lease.isCurrent()) {
      const { words } = lease;
      const segment = directory.segmentOf(hash);
      const bucket = segment + SLOTS + homeOf(words, segment, hash) * STRIDE;
      const timestamp = Atomics.load(words, segment + TIMESTAMP);
      const hop = Atomics.load(words, bucket);
      if ((timestamp & REPLACED) === 0 && hop !== SPILLED) {
        if (hop === 0) return 0;
        if (isMarked(words, bucket, STRIDE, hop, hash)) return 1;
        if (Atomics.load(words, segment + TIMESTAMP) === timestamp) return 0;
      }
    }
    return +this.membership.contains(hash);
  }

  hasMany(hashes: Int32Array, count: number, answers: Int32Array): boolean {
    this.membership.prefetch(hashes, count);
    for (let index = 0; index < count; index++) answers[index] = this.has(hashes[index]);
    return true;
  }

  put(hash: number, present: boolean): number {
    return this.has(hash) === +present ? +present : this.change(hash, present);
  }

  private change(hash: number, present: boolean): number {
    const { locks, writer } = this;
    try {
      const segment = locks.lock(hash);
      const entry = writer.find(segment, hash);
      const isDone = (entry !== NULL) === present;
      if (isDone || (present && !writer.add(segment, hash))) {
        locks.mutexes.unlock(locks.lockOf(segment));
        return isDone ? +present : UNDECIDED;
      }
      if (!present) writer.remove(segment, entry);
      this.size.add(present ? 1 : -1);
      this.resizer.finishWrite(segment, hash, !present);
      return +!present;
    } catch (error) {
      this.lease.abandonLocks();
      throw error;
    }
  }
}
