/** The ways into a stripe: for each kind of locking, which lock a write and a lookup take. */
import type { EngineContext } from '@threadhash/collection';
import {
  type Address,
  type Lease,
  Mutexes,
  type Pointer,
  ReadWriteLocks,
} from '@threadhash/shared-mem';
import { ARRAY, LOCKS } from './layout';
import type { Settings } from './options';

export class Stripes {
  readonly count: number;
  readonly bits: number;
  /** Whether a lookup first tries without a lock. */
  readonly isOptimistic: boolean;
  readonly locks: Mutexes;
  private readonly lease: Lease;
  /** Maps a stripe to its lock: 0 where all share the first. */
  private readonly lockMask: number;
  private readonly readLocks: ReadWriteLocks | undefined;

  constructor(
    { lease, root }: EngineContext,
    { locking, stripes, lockTimeoutMs }: Settings,
    repair: (stripe: Address) => void,
  ) {
    const Locks = locking === 'read-write' ? ReadWriteLocks : Mutexes;
    this.lease = lease;
    this.count = stripes;
    this.bits = 31 - Math.clz32(stripes);
    this.isOptimistic = locking === 'optimistic';
    this.lockMask = locking === 'coarse' ? 0 : stripes - 1;
    this.locks = new Locks(lease, root + LOCKS, stripes, lockTimeoutMs, (lock) => {
      for (let index = lock; index < stripes; index += this.lockMask + 1) repair(this.at(index));
    });
    this.readLocks = this.locks instanceof ReadWriteLocks ? this.locks : undefined;
  }

  /** In two shifts, because one stripe would need a shift of 32. */
  indexOf(hash: number): number {
    return (hash >>> 1) >>> (31 - this.bits);
  }

  at(index: number): Address {
    return this.locks.dataOf(index);
  }

  /** The inverse of `at`. Stripes lie at equal distances. */
  indexAt(stripe: Address): number {
    return this.count === 1 ? 0 : (stripe - this.at(0)) / (this.at(1) - this.at(0));
  }

  lock(index: number): Address {
    this.locks.lock(index & this.lockMask);
    return this.enter(index);
  }

  unlock(index: number): void {
    this.locks.unlock(index & this.lockMask);
  }

  lockRead(index: number): Address {
    if (this.readLocks === undefined) this.locks.lock(index & this.lockMask);
    else this.readLocks.lockRead(index);
    return this.enter(index);
  }

  unlockRead(index: number): void {
    if (this.readLocks === undefined) this.unlock(index);
    else this.readLocks.unlockRead();
  }

  /** Changes one stripe after another, each under its lock. */
  changeEach(change: (stripe: Address) => void): void {
    for (let index = 0; index < this.count; index++) {
      const stripe = this.lock(index);
      try {
        change(stripe);
      } finally {
        this.unlock(index);
      }
    }
  }

  /** A stripe's array, protected by the era rather than the lock. Lock-free. */
  loadArray(index: number): Pointer {
    const { lease } = this;
    lease.enter();
    for (; ; lease.refresh()) {
      const array = Atomics.load(lease.words, this.at(index) + ARRAY);
      if (lease.isCurrent()) return array;
    }
  }

  /** The lock protects the stripe's blocks. The era check renews the view, and unpins garbage. */
  private enter(index: number): Address {
    if (!this.lease.isCurrent()) this.lease.refresh();
    return this.at(index);
  }
}
