/**
 * Remembers, for all threads, that evicting has freed no memory because another thread holds it.
 * Until a write is stored again, they evict one entry a second between them, and not a share each.
 */
export const FAMINE_BYTES = Int32Array.BYTES_PER_ELEMENT;

/** Never 0, which stands for no famine. */
const thisSecond = (): number => ((Date.now() / 1000) << 1) | 1;

/** The share that is evicted in vain before a write believes that another thread holds the memory. */
const PATIENT_SHARE = 1 / 16;

export class Famine {
  /** The second in which an entry was last evicted in vain. */
  private readonly since: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.since = new Int32Array(buffer);
  }

  begin(): void {
    Atomics.compareExchange(this.since, 0, 0, thisSecond());
  }

  /** The read is plain, as a stale one only leaves the end to the next write. */
  end(): void {
    if (this.since[0] !== 0) Atomics.store(this.since, 0, 0);
  }

  /** How many more of `count` entries a write may evict that has evicted so many already. */
  allowance(count: number, evicted: number): number {
    const since = Atomics.load(this.since, 0);
    if (since === 0) return Math.ceil(count * PATIENT_SHARE) - evicted;
    const now = thisSecond();
    return +(since !== now && Atomics.compareExchange(this.since, 0, since, now) === since);
  }
}
