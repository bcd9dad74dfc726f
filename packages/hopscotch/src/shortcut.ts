/** An int32 set's calls, with no `Operation` between. */
import { type Shortcut, UNDECIDED } from '@threadhash/collection';
import { type Counter, NULL } from '@threadhash/shared-mem';
import type { SegmentLocks } from './locks';
import type { Membership } from './membership';
import type { Resizer } from './resizer';
import type { Writer } from './writer';

export class Int32Shortcut implements Shortcut {
  constructor(
    private readonly membership: Membership,
    private readonly locks: SegmentLocks,
    private readonly writer: Writer,
    private readonly resizer: Resizer,
    private readonly size: Counter,
  ) {}

  has(hash: number): number {
    return +this.membership.contains(hash);
  }

  put(hash: number, present: boolean): number {
    return this.membership.contains(hash) === present ? +present : this.change(hash, present);
  }

  private change(hash: number, present: boolean): number {
    const { locks, writer, resizer } = this;
    const segment = locks.lock(hash);
    const lock = locks.lockOf(segment);
    let merged = false;
    try {
      const entry = writer.find(segment, hash);
      if ((entry !== NULL) === present) return +present;
      if (!present) writer.remove(segment, entry);
      else if (!writer.add(segment, hash)) return UNDECIDED;
      this.size.add(present ? 1 : -1);
      if (present) resizer.afterStore(segment);
      else merged = resizer.afterRemoval(segment);
    } finally {
      locks.mutexes.unlock(lock);
    }
    if (merged) resizer.mergeOn(hash);
    return +!present;
  }
}
