/**
 * The split-ordered list of Shalev and Shavit (PODC 2003).
 *
 * An attempt fails only if another thread has changed a link or advanced the era, each of which
 * belongs to a write that takes effect, a sentinel that is linked, or memory that is added.
 */
import {
  type Engine,
  type EngineContext,
  type EntrySink,
  type EntryVisitor,
  INSERT,
  KEEP,
  type Operation,
  type Shortcut,
} from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  type Counter,
  type Lease,
  NULL,
  type Pointer,
} from '@threadhash/shared-mem';
import { Buckets } from './buckets';
import { cellOf, createDirectory, forEachBlock, HEAD, PREDECESSOR, SUCCESSOR } from './directory';
import { Growth } from './growth';
import { Handover } from './handover';
import { CLOSED, END, ENTRY, MARKED, NEXT, positionOf, SENTINEL } from './link';
import { LockFreeList } from './list';
import { Scanner } from './scanner';
import { ListShortcut } from './shortcut';

export interface Settings {
  readonly maxLoad: number;
  /** The binary logarithm of the number of buckets, if that is fixed. */
  readonly fixedBits: number | undefined;
}

export class SplitOrderEngine implements Engine {
  private readonly lease: Lease;
  private readonly root: Address;
  private readonly list: LockFreeList;
  private readonly buckets: Buckets;
  /** Undefined if the number of buckets is fixed. */
  private readonly growth: Growth | undefined;
  private readonly size: Counter;
  private readonly scanner: Scanner;

  constructor(
    context: EngineContext,
    private readonly settings: Settings,
  ) {
    this.lease = context.lease;
    this.root = context.root;
    this.list = new LockFreeList(context);
    this.buckets = new Buckets(this.lease, this.root, this.list);
    this.size = context.size;
    this.scanner = new Scanner(context, this.buckets, this.list);
    const grows = settings.fixedBits === undefined;
    this.growth = grows ? new Growth(context, this.buckets, settings.maxLoad) : undefined;
  }

  initialize(capacity: number): void {
    const { lease } = this;
    const bits = this.growth?.bitsForHint(capacity) ?? this.settings.fixedBits ?? 0;
    const directory = createDirectory(lease, bits);
    if (directory === NULL) throw lease.outOfMemory();
    Atomics.store(lease.words, this.root + HEAD, directory);
  }

  find(op: Operation): boolean {
    const node = this.buckets.seek(op.hash, op);
    if (node === NULL) return false;
    op.capture(this.lease.words, node + ENTRY);
    return true;
  }

  write(op: Operation): void {
    const { buckets, list } = this;
    for (;;) {
      const node = buckets.seek(op.hash, op);
      const action = op.decide(this.lease.words, node === NULL ? NULL : node + ENTRY);
      if (action === KEEP) return;
      if (action === INSERT ? list.insert(op) : list.mark(op)) break;
    }
    // Counted before any further walk, which may count a removal of its own for `clear`.
    op.commit();
    if (op.action === INSERT) this.growth?.afterInsert();
    else if (!list.unlinkMarked()) buckets.seekFromRoot(op.hash, undefined);
  }

  shortcut(): Shortcut {
    return new ListShortcut(this.lease, this.buckets, this.growth, this.size);
  }

  scan(cursor: number, sink: EntrySink): number {
    return this.scanner.scan(cursor, sink);
  }

  capacity(): number {
    this.buckets.latestHead();
    return Math.floor(2 ** this.buckets.bits * this.settings.maxLoad);
  }

  reserve(entries: number): void {
    this.growth?.reserve(entries);
  }

  clear(deleteAll: () => void): void {
    deleteAll();
    if (this.growth) new Handover(this.lease, this.root, this.buckets, this.list).releaseBuckets();
  }

  prefetch(hashes: Int32Array, count: number, places: Int32Array): void {
    this.buckets.prefetch(hashes, count, places);
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    const head = this.buckets.latestHead();
    const { words } = this.lease;
    const predecessor = words[head + PREDECESSOR];
    if (predecessor !== NULL) forEachBlock(words, predecessor, visitBlock);
    for (let directory = head; directory !== NULL; directory = words[directory + SUCCESSOR]) {
      forEachBlock(words, directory, visitBlock);
      this.inspectList(directory, visitBlock, visitEntry);
    }
  }

  private inspectList(
    directory: Pointer,
    visitBlock: BlockVisitor,
    visitEntry: EntryVisitor,
  ): void {
    const { words } = this.lease;
    const linkAt = (at: Address): number => words[at] & ~(CLOSED | MARKED);
    for (let link = linkAt(cellOf(words, directory, 0)); link !== END; ) {
      if (link & SENTINEL) {
        link = linkAt(cellOf(words, directory, positionOf(link)));
        continue;
      }
      visitBlock(link);
      if ((words[link + NEXT] & MARKED) === 0) visitEntry(words, link + ENTRY);
      link = linkAt(link + NEXT);
    }
  }
}
