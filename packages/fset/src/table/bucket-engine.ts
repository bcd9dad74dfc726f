/** All of a table on a resizable array of FSets, but for how it looks up and applies. */
import {
  type Engine,
  type EngineContext,
  type EntrySink,
  type EntryVisitor,
  type Operation,
  SCAN_END,
} from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  checkNumber,
  type Lease,
  NULL,
  type Pointer,
} from '@threadhash/shared-mem';
import { checkBucket, labelOf, packedBucket } from '../buckets/buckets';
import { type Bucket, FROZEN, type FSet, STALE } from '../buckets/fset';
import { BucketArray } from './bucket-array';
import { bucketsFor, CELLS, SHIFT } from './hnode';
import { Migration } from './migration';
import { Resizer } from './resizer';
import { Sweeper } from './sweeper';

export interface BucketOptions {
  /** The FSet implementation. `packedBucket` by default. */
  bucket?: Bucket | undefined;
  /** The mean entries in a bucket above which the table grows, from 0.25 to 64. */
  maxLoad?: number | undefined;
}

export interface BucketSettings {
  readonly bucket: string;
  /** Undefined leaves it to the bucket. */
  readonly maxLoad: number | undefined;
}

/** Most buckets of one-word entries then fit in one granule. */
const DEFAULT_MAX_LOAD = 1.5;
const HASHES = 2 ** 32;

export function configureBuckets(options: BucketOptions): BucketSettings {
  const { bucket = packedBucket, maxLoad } = options;
  if (maxLoad !== undefined) checkNumber('maxLoad', maxLoad, 0.25, 64);
  return { bucket: labelOf(checkBucket(bucket)), maxLoad };
}

export abstract class BucketEngine implements Engine {
  protected readonly lease: Lease;
  protected readonly array: BucketArray;
  protected readonly resizer: Resizer;
  /** Keeps the reads of `prefetch` from being optimized away. */
  protected touched = 0;

  constructor(
    context: EngineContext,
    protected readonly fset: FSet,
    maxLoad = DEFAULT_MAX_LOAD,
  ) {
    const { lease, root } = context;
    const migration = new Migration(lease, fset);
    this.lease = lease;
    this.array = new BucketArray(lease, root, migration);
    const sweeper = new Sweeper(lease, this.array, migration);
    this.resizer = new Resizer(context, fset, this.array, sweeper, maxLoad);
  }

  abstract find(op: Operation): boolean;
  abstract write(op: Operation): void;

  initialize(capacity: number): void {
    this.resizer.initialize(capacity);
  }

  capacity(): number {
    return this.resizer.capacity();
  }

  reserve(entries: number): void {
    this.resizer.reserve(entries);
  }

  clear(deleteAll: () => void): void {
    deleteAll();
    this.resizer.shrinkToFit();
  }

  /** The cursor is the lowest hash, unsigned, that is still to come. */
  scan(cursor: number, sink: EntrySink): number {
    for (; ; this.array.restart()) {
      const end = this.tryScan(cursor, (source, entry) => sink.add(source, entry));
      if (end !== STALE) return end === HASHES ? SCAN_END : end;
    }
  }

  /** The reads are plain and unprotected, and what they give is never used. */
  prefetch(hashes: Int32Array, count: number): void {
    const { array } = this;
    if (!array.keepHead()) return;
    const { words } = this.lease;
    const { length } = words;
    const { cells, shift } = array;
    let touched = 0;
    for (let index = 0; index < count; index++) touched ^= words[cells + (hashes[index] >>> shift)];
    for (let index = 0; index < count; index++) {
      const bucket = words[cells + (hashes[index] >>> shift)];
      if (bucket >>> 0 < length) touched ^= words[bucket];
    }
    this.touched = touched & 1;
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    this.inspectHNode(this.array.latestHead(), visitBlock);
    const pred = this.array.predOfHead();
    if (pred !== NULL) this.inspectHNode(pred, visitBlock);
    for (let cursor = 0; cursor < HASHES; ) cursor = this.tryScan(cursor, visitEntry);
  }

  /** Visits the entries of one bucket from `cursor` on. Returns where it ends, or STALE. */
  protected tryScan(cursor: number, visit: EntryVisitor): number {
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

  private inspectHNode(hnode: Pointer, visit: BlockVisitor): void {
    const { words } = this.lease;
    const end = hnode + CELLS + bucketsFor(words[hnode + SHIFT]);
    visit(hnode);
    for (let cell = hnode + CELLS; cell < end; cell++) {
      const bucket = Atomics.load(words, cell) & ~FROZEN;
      if (bucket !== NULL) this.fset.forEachBlock(bucket, visit);
    }
  }
}
