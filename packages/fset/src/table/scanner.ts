/** Gives a table's entries in order of hash. A cursor is the lowest hash, unsigned, still to come. */
import type { EntryFormat, EntrySink, EntryVisitor } from '@threadhash/collection';
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { FROZEN, type FSet, STALE } from '../freezable/fset';
import { rangeOf } from '../freezable/hash-range';
import type { BucketArray } from './bucket-array';
import { bucketsFor, CELLS, SHIFT } from './hnode';

/** The cursor after the last hash. */
export const HASHES = 2 ** 32;
const USUALLY_WANTED = 16;

export class Scanner {
  /** Keeps reads that only start a cache miss from being optimized away. */
  protected touched = 0;
  private readonly buckets: Pointer[] = [];
  private sink: EntrySink | undefined = undefined;
  private given = 0;
  /** Whether the last step began with a long key or value, which lies in a block of its own. */
  private metBlob = false;
  private readonly meetBlob = (): void => {
    this.metBlob = true;
  };
  private readonly give = (source: Int32Array, entry: Address): void => {
    if (this.given++ === 0) this.format.forEachBlob(source, entry, this.meetBlob);
    (this.sink as EntrySink).add(source, entry);
  };
  private readonly prefetchBlobs = (source: Int32Array, entry: Address): void => {
    this.given++;
    this.format.prefetchBlobs(this.lease.words, source, entry, entry + 1);
  };

  constructor(
    private readonly lease: Lease,
    private readonly format: EntryFormat,
    private readonly fset: FSet,
    private readonly array: BucketArray,
  ) {}

  /** One attempt at several buckets. Returns the next cursor, or STALE having given nothing. */
  scanSome(cursor: number, sink: EntrySink): number {
    const { array } = this;
    if (!array.loadHead()) return STALE;
    const { wanted = USUALLY_WANTED } = sink;
    let hnode = array.head;
    let loaded = this.loadCells(hnode, cursor, wanted, 0);
    if (loaded === 0) {
      // A table that is no longer written to may stay half migrated for good.
      hnode = array.predOfHead();
      if (hnode !== NULL) loaded = this.loadCells(hnode, cursor, wanted, FROZEN);
    }
    this.sink = sink;
    let next = cursor;
    if (loaded > 0) {
      if (this.metBlob) this.visitBuckets(hnode, cursor, loaded, 2 * wanted, this.prefetchBlobs);
      this.metBlob = false;
      next = this.visitBuckets(hnode, cursor, loaded, 2 * wanted, this.give);
    }
    if (next === cursor) next = this.scanOne(cursor, this.give);
    this.sink = undefined;
    return next;
  }

  /** Visits the entries of one bucket from `cursor` on. Returns where it ends, or STALE. */
  scanOne(cursor: number, visit: EntryVisitor): number {
    const { array } = this;
    const bucket = array.forScan(cursor);
    if (bucket === STALE) return STALE;
    const end = ((cursor | (-1 >>> (32 - array.scanShift))) >>> 0) + 1;
    const visitInRange = (source: Int32Array, entry: Address): void => {
      const hash = source[entry] >>> 0;
      if (hash >= cursor && hash < end) visit(source, entry);
    };
    return this.fset.forEachEntry(bucket, visitInRange, array.range) ? end : STALE;
  }

  /**
   * Loads cells from the cursor's on, up to one that is NULL or has the tag `refused`, and returns how
   * many. In the head a frozen bucket will do: it was current when the head was loaded, or later. In
   * the predecessor it may have been retired long ago.
   */
  private loadCells(hnode: Pointer, cursor: number, wanted: number, refused: number): number {
    const { lease, buckets } = this;
    const { words } = lease;
    const shift = words[hnode + SHIFT];
    const first = cursor >>> shift;
    // After a shrink, the cursor may lie inside a bucket.
    if (first << shift !== (cursor | 0)) return 0;
    const most = Math.min(wanted, bucketsFor(shift) - first);
    let count = 0;
    for (; count < most; count++) {
      const bucket = Atomics.load(words, hnode + CELLS + first + count);
      if (bucket === NULL || (bucket & refused) !== 0) break;
      buckets[count] = bucket & ~FROZEN;
    }
    // One check covers all the loads, since the era never goes back.
    if (!lease.isCurrent()) return 0;
    // Plain, and never used: a tight loop lets the cache misses overlap.
    let touched = 0;
    for (let index = 0; index < count; index++) {
      const bucket = buckets[index];
      if (bucket >>> 0 < words.length) touched ^= words[bucket];
    }
    this.touched = touched & 1;
    return count;
  }

  /**
   * Returns the next cursor. It stops at `enough` entries: they may be large, and the iterator keeps a
   * copy of each.
   */
  private visitBuckets(
    hnode: Pointer,
    cursor: number,
    count: number,
    enough: number,
    visit: EntryVisitor,
  ): number {
    const { array, fset, buckets } = this;
    const shift = this.lease.words[hnode + SHIFT];
    const first = cursor >>> shift;
    this.given = 0;
    let index = 0;
    for (; index < count && this.given < enough; index++) {
      const range = rangeOf((first + index) << shift, shift);
      array.range = range;
      if (!fset.forEachEntry(buckets[index], visit, range)) break;
    }
    // In two factors, because a shift of 31 gives a negative number.
    return (first + index) * (1 << (shift - 1)) * 2;
  }
}
