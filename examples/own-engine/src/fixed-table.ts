/**
 * A lock-free table that never resizes: one FSet behind each word of its root.
 *
 *   | cell 0 | cell 1 | … | cell 255 |
 *
 * `fset` gives the buckets, `shared-mem` the memory and its reclamation, and `collection` turns the
 * engine into a whole Set and Map, for every type of key and value.
 */
import {
  type Algorithm,
  defineMap,
  defineSet,
  type Engine,
  type EngineContext,
  type EntrySink,
  type EntryVisitor,
  type Operation,
  SCAN_END,
} from '@threadhash/collection';
import { arrayOptBucket, type FSet } from '@threadhash/fset';
import {
  type Address,
  type BlockVisitor,
  type Lease,
  NULL,
  type Pointer,
} from '@threadhash/shared-mem';

export { OutOfMemoryError, threadId } from '@threadhash/shared-mem';

const BUCKETS = 256;

class FixedEngine implements Engine {
  private readonly lease: Lease;
  private readonly root: Address;
  private readonly fset: FSet;

  constructor(context: EngineContext) {
    this.lease = context.lease;
    this.root = context.root;
    // This FSet loads no pointer of its own, so it never answers STALE.
    this.fset = arrayOptBucket.open(context);
  }

  initialize(): void {
    this.lease.words.fill(this.fset.create(), this.root, this.root + BUCKETS);
  }

  find(op: Operation): boolean {
    return this.fset.hasMember(this.load(this.cellOf(op)), op) !== NULL;
  }

  write(op: Operation): void {
    const cell = this.cellOf(op);
    // An attempt fails only because another thread's write to this bucket succeeded.
    while (!this.fset.invoke(cell, this.load(cell), op));
  }

  scan(index: number, sink: EntrySink): number {
    this.fset.forEachEntry(this.load(this.root + index), (words, entry) => sink.add(words, entry));
    return index + 1 < BUCKETS ? index + 1 : SCAN_END;
  }

  /** It never grows: its buckets only get longer. */
  capacity(): number {
    return Infinity;
  }

  reserve(): void {}

  clear(deleteAll: () => void): void {
    deleteAll();
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    for (let cell = this.root; cell < this.root + BUCKETS; cell++) {
      this.fset.forEachBlock(this.load(cell), visitBlock);
      this.fset.forEachEntry(this.load(cell), visitEntry);
    }
  }

  private cellOf(op: Operation): Address {
    return this.root + (op.hash & (BUCKETS - 1));
  }

  /** The cell's bucket, which no thread frees until this one loads another. */
  private load(cell: Address): Pointer {
    const { lease } = this;
    for (lease.enter(); ; lease.refresh()) {
      const bucket = Atomics.load(lease.words, cell);
      if (lease.isCurrent()) return bucket;
    }
  }
}

const algorithm: Algorithm = {
  name: 'fixed',
  layout: 1,
  optionNames: [],
  rootWords: BUCKETS,
  configure: () => undefined,
  open: (context) => new FixedEngine(context),
};

export const FixedSet = defineSet('FixedSet', algorithm);
export const FixedMap = defineMap('FixedMap', algorithm);
