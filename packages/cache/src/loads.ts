/**
 * The protocol of `fetch`. While a value is loaded, its key holds a marker in place of a record: the
 * id of the load, the thread that runs it, and a deadline. Readers take a marker for absent. It has
 * no frame, so it is never evicted.
 *
 *   absent ──claim──▶ marker ──finish──▶ record
 *                     │ ▲  └──withdraw, as the loader has failed──▶ absent
 *                     └─┘ take over: the same id, with another thread and deadline
 *
 * Each arrow is one conditional write to the key. `set`, `delete` and `clear` replace a marker as they
 * would a record, and so win: `finish` writes only over a marker with its load's id. Taking over
 * keeps the id, so the first of the loaders to finish fills the cache, however slow they all are.
 *
 * Whoever removes a marker then rings its bell. A waiter listens, checks that the marker is still
 * there, and sleeps, so it misses no ring. It takes over once the deadline has passed or the loader
 * has exited.
 *
 * The table `claims` lists each marker from before it is written until after it is gone. It lets
 * later loads sweep away the markers of killed threads, for keys that nobody fetches again.
 */
import { type FlatMap, threadId } from '@threadhash/flat';
import {
  deadlineOf,
  isMarker,
  join,
  loaderOf,
  loadIdOf,
  markerOf,
  recordOf,
  type Stored,
  timeIn,
} from './data/record';
import type { Bells, Wait } from './signals/bells';
import type { Store, Write } from './store';

/** A waiter looks again this often, in case a thread was killed before it could ring. */
const LONGEST_WAIT_MS = 1000;
const LOADS_BETWEEN_SWEEPS = 1024;
/** A load that is this far past its deadline is given up, though nobody has taken it over. */
const ABANDONED_AFTER_MS = 60_000;

/**
 * One `fetch`, as steps that never wait. It yields a `Wait`, or undefined to have the loader run and
 * its result sent in, or its error thrown in. It returns the record of the value.
 */
export type Steps = Generator<Wait | undefined, Stored, Write>;

export class Loads {
  constructor(
    private readonly store: Store,
    private readonly claims: FlatMap<string, unknown>,
    private readonly bells: Bells,
    private readonly timeoutMs: number,
    /** An empty value of the table of entries. */
    private readonly empty: Stored,
  ) {}

  *steps(key: unknown): Steps {
    const { store } = this;
    for (;;) {
      const found = store.read(key, true);
      if (found !== undefined) {
        if (!isMarker(found)) return found;
        const wait = this.waitFor(key, found);
        if (wait !== undefined) {
          yield wait;
          continue;
        }
      }
      const loadId = found === undefined ? this.nextLoadId() : loadIdOf(found);
      const marker = markerOf(loadId, threadId(), timeIn(this.timeoutMs));
      let isBeaten = false;
      try {
        // With no memory for the marker, the loader runs all the same, and `finish` stores nothing.
        store.withMemory(() => {
          isBeaten = !this.claim(key, found, marker);
          return true;
        });
        if (!isBeaten) return this.finish(loadId, yield);
      } finally {
        this.withdraw(key, marker);
      }
    }
  }

  /** Undefined if the marker is due to be taken over, or is no longer there. */
  private waitFor(key: unknown, marker: Stored): Wait | undefined {
    const loadId = loadIdOf(marker);
    const left = deadlineOf(marker) - Date.now();
    const wait = this.bells.listen(loadId, Math.min(left, LONGEST_WAIT_MS));
    const current = this.markerOfLoad(key, loadId);
    const isRunning = current !== undefined && !this.bells.hasExited(loaderOf(current));
    return isRunning && left > 0 ? wait : undefined;
  }

  private nextLoadId(): number {
    const loadId = this.bells.nextLoadId();
    if (loadId % LOADS_BETWEEN_SWEEPS === 0) this.sweep();
    return loadId;
  }

  private sweep(): void {
    const abandoned = Date.now() - ABANDONED_AFTER_MS;
    for (const [marker, key] of this.claims) {
      const isDead = deadlineOf(marker) < abandoned || this.bells.hasExited(loaderOf(marker));
      if (isDead) this.withdraw(key, marker);
    }
  }

  private claim(key: unknown, overdue: Stored | undefined, marker: string): boolean {
    const { entries } = this.store;
    const stored = join(marker, this.empty);
    this.claims.set(marker, key);
    if (overdue === undefined) return entries.tryAdd(key, stored);
    return entries.compareAndSet(key, overdue, stored);
  }

  private finish(loadId: number, write: Write): Stored {
    const { store } = this;
    const { key } = write;
    let published: Stored | undefined;
    const publish = (record: Stored): boolean => {
      for (let now = this.markerOfLoad(key, loadId); now; now = this.markerOfLoad(key, loadId)) {
        if (!store.entries.compareAndSet(key, now, record)) continue;
        published = record;
        return true;
      }
      return false;
    };
    // Asked first, so that a load that has lost evicts nothing.
    if (this.markerOfLoad(key, loadId) !== undefined) store.write(write, false, publish);
    const winner = published ?? store.read(key, true);
    if (winner !== undefined && !isMarker(winner)) return winner;
    return recordOf(write.payload, 0, 0, write.expiry);
  }

  private withdraw(key: unknown, marker: string): void {
    this.store.entries.compareAndDelete(key, join(marker, this.empty));
    this.bells.ring(loadIdOf(marker));
    this.claims.delete(marker);
  }

  /** The key's marker, if it is of that load, whoever runs it now. */
  private markerOfLoad(key: unknown, loadId: number): Stored | undefined {
    const stored = this.store.entries.get(key);
    return stored !== undefined && isMarker(stored) && loadIdOf(stored) === loadId
      ? stored
      : undefined;
  }
}
