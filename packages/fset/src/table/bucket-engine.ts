/** All of a table on a resizable array of FSets, but for how it looks up and applies. */
import {
  type Engine,
  type EngineContext,
  type EntrySink,
  type EntryVisitor,
  type Operation,
  SCAN_END,
} from '@threadhash/collection';
import { type BlockVisitor, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { FROZEN, type FSet, STALE } from '../freezable/fset';
import { currentRangeOf } from '../freezable/hash-range';
import { BucketArray } from './bucket-array';
import { bucketsFor, CELLS, ROOT_WORDS, SHIFT } from './hnode';
import { Migration, type Splitter } from './migration';
import { checkPolicy, DEFAULT_MAX_LOAD, loadPolicy, type ResizePolicy } from './resize-policy';
import { Resizer } from './resizer';
import { HASHES, Scanner } from './scanner';
import { Sweeper } from './sweeper';

function checkRoot({ rootWords = ROOT_WORDS }: EngineContext): void {
  if (rootWords >= ROOT_WORDS) return;
  throw new RangeError(
    `A BucketEngine needs rootWords of at least ROOT_WORDS, but its Algorithm has ${rootWords}.`,
  );
}

export abstract class BucketEngine implements Engine {
  protected readonly lease: Lease;
  protected readonly array: BucketArray;
  protected readonly resizer: Resizer;
  /** Keeps the reads of `prefetch` from being optimized away. */
  protected touched = 0;
  // Not TypeScript's `private`, whose names a subclass could not use for its own fields.
  readonly #migration: Migration;
  readonly #scanner: Scanner;

  /** `policy` may be just a `maxLoad`. Only the built-in buckets have a `splitter`. */
  constructor(
    context: EngineContext,
    protected readonly fset: FSet,
    policy: ResizePolicy | number = DEFAULT_MAX_LOAD,
    splitter?: Splitter,
  ) {
    checkRoot(context);
    const { lease, root } = context;
    const current = currentRangeOf(context.format);
    this.lease = lease;
    this.#migration = new Migration(lease, fset, current, splitter);
    this.array = new BucketArray(lease, root, this.#migration, current);
    this.#scanner = new Scanner(lease, context.format, fset, this.array);
    const sweeper = new Sweeper(lease, this.array, this.#migration);
    const checked = typeof policy === 'number' ? loadPolicy(policy) : checkPolicy(policy);
    this.resizer = new Resizer(context, fset, this.array, sweeper, checked);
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
      const end = this.#scanner.scanSome(cursor, sink);
      if (end !== STALE) return end === HASHES ? SCAN_END : end;
    }
  }

  /** The reads are plain and unprotected, and what they give is only a guess. */
  prefetch(hashes: Int32Array, count: number, places?: Int32Array): void {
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
      if (places !== undefined) places[index] = bucket;
    }
    this.touched = touched & 1;
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    const head = this.array.latestHead();
    const pred = this.array.predOfHead();
    this.inspectHNode(head, visitBlock, () => true);
    if (pred !== NULL) {
      const migration = this.#migration;
      const shift = migration.unitShift(head, pred);
      const isLive = (hash: number): boolean => !migration.isMigrated(head, pred, hash >>> shift);
      this.inspectHNode(pred, visitBlock, isLive);
    }
    for (let cursor = 0; cursor < HASHES; ) cursor = this.tryScan(cursor, visitEntry);
  }

  /** Visits the entries of one bucket from `cursor` on. Returns where it ends, or STALE. */
  protected tryScan(cursor: number, visit: EntryVisitor): number {
    return this.#scanner.scanOne(cursor, visit);
  }

  private inspectHNode(
    hnode: Pointer,
    visit: BlockVisitor,
    isLive: (hash: number) => boolean,
  ): void {
    const { words } = this.lease;
    const shift = words[hnode + SHIFT];
    visit(hnode);
    for (let index = 0; index < bucketsFor(shift); index++) {
      const bucket = Atomics.load(words, hnode + CELLS + index) & ~FROZEN;
      if (bucket !== NULL && isLive(index << shift)) this.fset.forEachBlock(bucket, visit);
    }
  }
}
