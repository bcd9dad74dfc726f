/**
 * Finds the bucket for a hash, whatever resize is under way.
 *
 * A thread keeps the head HNode for as long as its era lasts, which protects it. The kept one may
 * have been replaced, but a cell that holds a bucket without the FROZEN tag is the current one for
 * its hashes (the paper's Lemma 16), so the usual case is a single atomic load.
 *
 * A search makes one attempt, in a bounded number of steps, and may answer STALE.
 */
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { FROZEN, STALE } from '../freezable/fset';
import { CurrentRange, type HashRange } from '../freezable/hash-range';
import { CELLS, HEAD, PRED, SHIFT } from './hnode';
import type { Migration } from './migration';

/** Far more than any caller makes that goes on to `restart`. */
const MOST_FAILURES_IN_ERA = 100_000;

export class BucketArray {
  /** The head HNode when `loadHead` last succeeded. */
  head: Pointer = NULL;
  /** The address of its first cell. */
  cells: Address = NULL;
  shift = 0;
  /** Where the last search found its bucket. */
  cell: Address = NULL;
  /** The bucket that `forScan` found is current for the hashes that agree above this shift. */
  scanShift = 0;
  /** `head` is protected while the lease has this generation. */
  generation = -1;
  private failedGeneration = -1;
  private failures = 0;

  constructor(
    private readonly lease: Lease,
    private readonly root: Address,
    private readonly migration: Migration,
    private readonly current = new CurrentRange(),
  ) {}

  /** The hashes of `cell`. */
  get range(): HashRange {
    return this.current.range;
  }

  set range(range: HashRange) {
    this.current.range = range;
  }

  /** The bucket to search, as the paper's Contains finds it, or STALE. */
  forLookup(hash: number): Pointer {
    const { lease } = this;
    if (this.generation === lease.generation) {
      const bucket = this.load(this.cells, this.shift, hash);
      if (bucket !== NULL && (bucket & FROZEN) === 0 && lease.isCurrent()) return bucket;
    }
    return this.forScan(hash);
  }

  /**
   * The bucket to update, as the paper's Apply finds it, or STALE.
   * @throws OutOfMemoryError
   */
  forUpdate(hash: number): Pointer {
    const { lease } = this;
    if (this.generation === lease.generation) {
      const bucket = this.load(this.cells, this.shift, hash);
      if (bucket !== NULL && (bucket & FROZEN) === 0 && lease.isCurrent()) return bucket;
    }
    return this.forUpdateFromRoot(hash);
  }

  /**
   * As `forLookup`, from the root, and sets `scanShift`. The bucket may be frozen. It was then
   * current at some moment of this call, and so the era protects its blobs, but only those of the
   * hashes within `scanShift`: the rest may have moved on long before.
   */
  forScan(hash: number): Pointer {
    if (!this.loadHead()) return STALE;
    const { lease, cells, shift } = this;
    let bucket = this.load(cells, shift, hash);
    this.scanShift = shift;
    if (bucket === NULL) {
      const pred = this.predOfHead();
      if (pred === NULL) {
        bucket = this.load(cells, shift, hash);
      } else {
        // The old bucket is retired only after the cell is filled, which was after this call began.
        const predShift = lease.words[pred + SHIFT];
        bucket = this.load(pred + CELLS, predShift, hash);
        this.scanShift = Math.min(shift, predShift);
      }
    }
    return lease.isCurrent() ? bucket & ~FROZEN : STALE;
  }

  /** Enters the lease and loads the head. False if the era has moved. */
  loadHead(): boolean {
    const { lease } = this;
    lease.enter();
    const head = Atomics.load(lease.words, this.root + HEAD);
    if (!lease.isCurrent()) return this.fail();
    this.head = head;
    this.cells = head + CELLS;
    this.shift = lease.words[head + SHIFT];
    this.generation = lease.generation;
    return true;
  }

  /** As `loadHead`, but tries until it succeeds. Lock-free. */
  latestHead(): Pointer {
    while (!this.loadHead()) this.restart();
    return this.head;
  }

  /** Makes sure that `head` is protected, if not that it is the latest. */
  keepHead(): boolean {
    return this.generation === this.lease.generation || this.loadHead();
  }

  /** Needs no era check: the predecessor is older than the head, and is not yet retired. */
  predOfHead(): Pointer {
    return Atomics.load(this.lease.words, this.head + PRED);
  }

  /** Follows any STALE answer or failed `invoke`. */
  restart(): void {
    if (!this.lease.isCurrent()) this.lease.refresh();
  }

  /** An engine that tries again without `restart` would spin for ever. */
  private fail(): false {
    const { generation } = this.lease;
    this.failures = generation === this.failedGeneration ? this.failures + 1 : 0;
    this.failedGeneration = generation;
    if (this.failures < MOST_FAILURES_IN_ERA) return false;
    throw new Error('The engine must call array.restart() after each attempt that fails.');
  }

  private forUpdateFromRoot(hash: number): Pointer {
    if (!this.loadHead()) return STALE;
    const { lease, head, migration } = this;
    let bucket = this.loadMutable(head, hash);
    if (bucket !== NULL) return bucket;
    const pred = this.predOfHead();
    if (pred !== NULL) {
      if (lease.tight || lease.useReserve) {
        // Migrating takes memory. Until the old bucket is frozen, it can be updated where it is.
        bucket = this.loadMutable(pred, hash);
        if (bucket !== STALE || !lease.isCurrent()) return bucket;
      }
      const unit = hash >>> migration.unitShift(head, pred);
      if (migration.initBuckets(head, pred, unit, unit + 1) === unit) return STALE;
    }
    return this.loadMutable(head, hash);
  }

  private loadMutable(hnode: Pointer, hash: number): Pointer {
    const bucket = this.load(hnode + CELLS, this.lease.words[hnode + SHIFT], hash);
    return (bucket & FROZEN) === 0 && this.lease.isCurrent() ? bucket : STALE;
  }

  private load(cells: Address, shift: number, hash: number): Pointer {
    this.cell = cells + (hash >>> shift);
    this.current.moveTo(hash, shift);
    return Atomics.load(this.lease.words, this.cell);
  }
}
