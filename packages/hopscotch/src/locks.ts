/**
 * A segment's lock is the one that the top bits of its PREFIX choose. The holder notes there which
 * segment it works on, so that after its death the next holder knows what to repair.
 *
 * A call that throws abandons its locks, and so counts as a death: the stack can overflow in the
 * middle of a displacement.
 */
import { type Address, type Lease, Mutexes, type Pointer } from '@threadhash/shared-mem';
import type { Directory } from './directory';
import { PREFIX, REPLACED, TIMESTAMP } from './segment';
import type { HopscotchSettings } from './settings';

/** In a lock's data: a hash of the segment that it was last taken for. The words after it are free. */
export const LOCKED_HASH = 0;

export class SegmentLocks {
  readonly mutexes: Mutexes;
  readonly count: number;
  private readonly shift: number;

  constructor(
    private readonly lease: Lease,
    private readonly directory: Directory,
    cell: Address,
    { locks, lockTimeoutMs }: HopscotchSettings,
    repair: (lock: number) => void,
  ) {
    this.mutexes = new Mutexes(lease, cell, locks, lockTimeoutMs, repair);
    this.count = locks;
    this.shift = Math.clz32(locks - 1);
  }

  lockOf(segment: Pointer): number {
    return this.lease.words[segment + PREFIX] >>> this.shift;
  }

  /**
   * Locks the current segment for `hash` and returns it. Nobody else can then retire it or its blobs.
   * @throws LockTimeoutError
   */
  lock(hash: number): Pointer {
    const { lease, directory, mutexes } = this;
    let segment = directory.isKept() ? directory.segmentOf(hash) : directory.latest(hash);
    for (;;) {
      const lock = this.lockOf(segment);
      const { generation } = lease;
      mutexes.lock(lock);
      lease.words[mutexes.dataOf(lock) + LOCKED_HASH] = hash;
      // Plain: the flag is set under this same lock.
      const isProtected = lease.generation === generation && lease.isCurrent();
      if (isProtected && (lease.words[segment + TIMESTAMP] & REPLACED) === 0) return segment;
      segment = directory.latest(hash);
      if (this.lockOf(segment) === lock) break;
      mutexes.unlock(lock);
    }
    // A flag on the current segment is left from a replacement that did not take place.
    if ((lease.words[segment + TIMESTAMP] & REPLACED) !== 0) {
      Atomics.and(lease.words, segment + TIMESTAMP, ~REPLACED);
    }
    return segment;
  }

  /** Takes a second lock, for `hash`, if it is free. Never waiting for one rules out deadlock. */
  tryLock(lock: number, hash: number): boolean {
    if (!this.mutexes.tryLock(lock)) return false;
    this.lease.words[this.mutexes.dataOf(lock) + LOCKED_HASH] = hash;
    return true;
  }

  /** The current segment of the hash that the lock was last taken for. Voids other pointers. */
  lastSegmentOf(lock: number): Pointer {
    return this.directory.latest(this.lease.words[this.mutexes.dataOf(lock) + LOCKED_HASH]);
  }
}
