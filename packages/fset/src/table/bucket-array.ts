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
import { FROZEN, MOVED, STALE } from '../buckets/fset';
import { ALL_HASHES, rangeOf } from '../buckets/hash-range';
import { CELLS, cellOf, HEAD, PRED, SHIFT } from './hnode';
import type { Migration } from './migration';

export class BucketArray {
  /** The head HNode when `loadHead` last succeeded. */
  head: Pointer = NULL;
  /** The address of its first cell. */
  cells: Address = NULL;
  shift = 0;
  /** Where `forUpdate` found its bucket. */
  cell: Address = NULL;
  /** The hashes of the cell in which the last search found its bucket. */
  range = ALL_HASHES;
  /** The bucket that `forScan` found is current for the hashes that agree above this shift. */
  scanShift = 0;
  /** `head` is protected while the lease has this generation. */
  generation = -1;

  constructor(
    private readonly lease: Lease,
    private readonly root: Address,
    private readonly migration: Migration,
  ) {}

  /** The bucket to search, as the paper's Contains finds it, or STALE. */
  forLookup(hash: number): Pointer {
    const { lease } = this;
    if (this.generation === lease.generation) {
      const bucket = Atomics.load(lease.words, this.cells + (hash >>> this.shift));
      this.range = rangeOf(hash, this.shift);
      if (bucket !== NULL && (bucket & FROZEN) === 0 && lease.isCurrent()) return bucket;
    }
    return this.forScan(hash);
  }

  /**
   * The bucket to update, as the paper's Apply finds it, or STALE. Sets `cell`.
   * @throws OutOfMemoryError
   */
  forUpdate(hash: number): Pointer {
    const { lease } = this;
    if (this.generation === lease.generation) {
      const cell = this.cells + (hash >>> this.shift);
      const bucket = Atomics.load(lease.words, cell);
      this.cell = cell;
      this.range = rangeOf(hash, this.shift);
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
    const { lease, head } = this;
    const { words } = lease;
    const cell = cellOf(words, head, hash);
    let bucket = Atomics.load(words, cell);
    let { shift } = this;
    if (bucket === NULL) {
      const pred = this.predOfHead();
      bucket = pred === NULL ? MOVED : Atomics.load(words, cellOf(words, pred, hash));
      if (bucket === MOVED) bucket = Atomics.load(words, cell);
      else shift = words[pred + SHIFT];
    }
    this.scanShift = Math.min(this.shift, shift);
    this.range = rangeOf(hash, shift);
    return bucket !== MOVED && lease.isCurrent() ? bucket & ~FROZEN : STALE;
  }

  /** Enters the lease and loads the head. False if the era has moved. */
  loadHead(): boolean {
    const { lease } = this;
    lease.enter();
    const head = Atomics.load(lease.words, this.root + HEAD);
    if (!lease.isCurrent()) return false;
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
      if (!migration.initBucket(head, pred, hash >>> migration.unitShift(head, pred))) return STALE;
    }
    return this.loadMutable(head, hash);
  }

  private loadMutable(hnode: Pointer, hash: number): Pointer {
    const { words } = this.lease;
    this.cell = cellOf(words, hnode, hash);
    this.range = rangeOf(hash, words[hnode + SHIFT]);
    const bucket = Atomics.load(words, this.cell);
    return (bucket & FROZEN) === 0 && this.lease.isCurrent() ? bucket : STALE;
  }
}
