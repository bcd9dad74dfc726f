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
 * A killed thread's marker stays if nobody asks for its key again. So now and then, if the table holds
 * notably more keys than there are frames in use, a load sweeps such markers away.
 */
import { threadId } from '@threadhash/flat';
import {
  Copy,
  isMarker,
  loaderOf,
  loadIdOf,
  markerOf,
  type Readable,
  recordOf,
  type Stored,
  timeIn,
  timeOf,
} from './data/record';
import { LOADS } from './eviction/room';
import type { Bells, Wait } from './signals/bells';
import type { Store, Write } from './store';

/** A waiter looks again this often, in case a thread was killed before it could ring. */
const LONGEST_WAIT_MS = 1000;
/** A sweep reads every entry, so a larger cache lets as many loads pass as it has entries. */
const LEAST_LOADS_BETWEEN_SWEEPS = 1024;
/** A load that is this far past its deadline is given up, though nobody has taken it over. */
const ABANDONED_AFTER_MS = 60_000;

/**
 * One `fetch`, as steps that never wait. It yields a `Wait`, or undefined to have the loader run and
 * its result sent in, or its error thrown in. It returns the record of the value.
 */
export type Steps = Generator<Wait | undefined, Copy, Write>;

export class Loads {
  constructor(
    private readonly store: Store,
    private readonly bells: Bells,
    private readonly timeoutMs: number,
    /** An empty value of the table of entries. */
    private readonly empty: Stored,
  ) {}

  /** For a key that was just found to have no record, so the first try is to claim it. */
  *steps(key: unknown): Steps {
    for (let found: Copy | undefined; ; found = this.store.read(key)) {
      if (found !== undefined) {
        if (!isMarker(found)) return found;
        const wait = this.waitFor(key, found);
        if (wait !== undefined) {
          yield wait;
          continue;
        }
      }
      const loadId = found === undefined ? this.nextLoadId() : loadIdOf(found);
      const marker = markerOf(loadId, threadId(), timeIn(this.timeoutMs), this.empty);
      if (!this.claim(key, found?.stored, marker)) continue;
      try {
        return this.finish(loadId, marker, yield);
      } catch (error) {
        this.withdraw(key, loadId, marker);
        throw error;
      }
    }
  }

  /** Undefined if the marker is due to be taken over, or is no longer there. */
  private waitFor(key: unknown, marker: Readable): Wait | undefined {
    const loadId = loadIdOf(marker);
    const left = timeOf(marker) - Date.now();
    const wait = this.bells.listen(loadId, Math.min(left, LONGEST_WAIT_MS));
    const current = this.markerOfLoad(key, loadId);
    const isRunning = current !== undefined && !this.bells.hasExited(loaderOf(current));
    return isRunning && left > 0 ? wait : undefined;
  }

  private nextLoadId(): number {
    const { store, bells } = this;
    const loadId = bells.nextLoadId();
    if (loadId % LEAST_LOADS_BETWEEN_SWEEPS !== 0) return loadId;
    const period = Math.ceil((store.size() + 1) / LEAST_LOADS_BETWEEN_SWEEPS);
    if ((loadId / LEAST_LOADS_BETWEEN_SWEEPS) % period !== 0) return loadId;
    // Any waiters for these are awake, since they are due to take over.
    const abandoned = Date.now() - ABANDONED_AFTER_MS;
    store.sweep((marker) => timeOf(marker) < abandoned || bells.hasExited(loaderOf(marker)));
    return loadId;
  }

  /**
   * False if another thread came first. With no memory for the marker, the loader runs all the same,
   * and its write counts as dropped here, since `finish` finds nothing to replace.
   */
  private claim(key: unknown, overdue: Stored | undefined, marker: Stored): boolean {
    const { store } = this;
    const { entries } = store;
    const attempt = (): boolean =>
      overdue === undefined
        ? entries.tryAdd(key, marker)
        : entries.compareAndSet(key, overdue, marker);
    return store.withMemory(attempt) ?? true;
  }

  private finish(loadId: number, marker: Stored, write: Write): Copy {
    const { store } = this;
    const { key } = write;
    const published = store.write(write, LOADS, (record) => {
      let current: Stored | undefined = marker;
      while (current !== undefined && !store.entries.compareAndSet(key, current, record)) {
        current = this.markerOfLoad(key, loadId)?.stored;
      }
      return current !== undefined;
    });
    if (published !== undefined) {
      this.bells.ring(loadId);
      return new Copy(published);
    }
    this.withdraw(key, loadId, marker);
    const winner = store.read(key);
    if (winner !== undefined && !isMarker(winner)) return winner;
    return new Copy(recordOf(write.payload, 0, 0, write.expiry));
  }

  private withdraw(key: unknown, loadId: number, marker: Stored): void {
    this.store.entries.compareAndDelete(key, marker);
    this.bells.ring(loadId);
  }

  /** The key's marker, if it is of that load, whoever runs it now. */
  private markerOfLoad(key: unknown, loadId: number): Copy | undefined {
    const stored = this.store.entries.get(key);
    if (stored === undefined) return undefined;
    const found = new Copy(stored);
    return isMarker(found) && loadIdOf(found) === loadId ? found : undefined;
  }
}
