/**
 * The concurrent hopscotch table of Herlihy, Shavit and Tzafrir (DISC 2008): writers lock a segment,
 * and lookups take no lock.
 */
import {
  type Engine,
  type EngineContext,
  type EntryFormat,
  type EntrySink,
  type EntryVisitor,
  INSERT,
  KEEP,
  type Operation,
  REMOVE,
  REPLACE,
  SCAN_END,
  type Shortcut,
} from '@threadhash/collection';
import {
  type BlockVisitor,
  type Counter,
  type Lease,
  NULL,
  OutOfMemoryError,
  type Pointer,
} from '@threadhash/shared-mem';
import { Builder } from './builder';
import { Directory } from './directory';
import { affordable, bytesFor } from './hint';
import { SegmentLocks } from './locks';
import { Membership } from './membership';
import { Replacement } from './replacement';
import { Resizer } from './resizer';
import { Scanner } from './scanner';
import { CAPACITY, endOf, HASHES } from './segment';
import type { HopscotchSettings } from './settings';
import { Int32Shortcut } from './shortcut';
import { FIRST_COPY, Snapshot } from './snapshot';
import { Writer } from './writer';

// The words of the table's root.
const DIRECTORY = 0;
const LOCKS = 1;
export const ROOT_WORDS = 2;

export class HopscotchEngine implements Engine {
  private readonly lease: Lease;
  private readonly format: EntryFormat;
  private readonly size: Counter;
  private readonly maxLoad: number;
  private readonly directory: Directory;
  private readonly membership: Membership;
  private readonly snapshot: Snapshot;
  private readonly scanner: Scanner;
  private readonly locks: SegmentLocks;
  private readonly writer: Writer;
  private readonly replacement: Replacement;
  private readonly resizer: Resizer;
  private readonly hashIsKey: boolean;
  private readonly hashIsEntry: boolean;

  constructor({ lease, root, format, size }: EngineContext, settings: HopscotchSettings) {
    const stride = format.width + 1;
    const directory = new Directory(lease, root + DIRECTORY);
    const builder = new Builder(lease, stride, settings.maxLoad);
    const locks = new SegmentLocks(lease, directory, root + LOCKS, settings, (lock) =>
      this.repair(lock),
    );
    this.lease = lease;
    this.format = format;
    this.size = size;
    this.maxLoad = settings.maxLoad;
    this.directory = directory;
    this.membership = new Membership(lease, directory, stride);
    this.snapshot = new Snapshot(lease, directory, format);
    this.scanner = new Scanner(lease, directory, this.snapshot, format);
    this.locks = locks;
    this.writer = new Writer(lease, format);
    this.replacement = new Replacement(lease, directory, locks, builder, this.membership);
    const { splitAbove } = settings;
    this.resizer = new Resizer(
      lease,
      directory,
      locks,
      builder,
      this.replacement,
      splitAbove,
      format.keyBoxed || format.valueBoxed,
    );
    this.hashIsKey = format.keyWords === 0;
    this.hashIsEntry = format.width === 1;
  }

  initialize(capacity: number): void {
    const { lease } = this;
    const { mutexes } = this.locks;
    mutexes.initialize();
    if (!this.resizer.initialize()) {
      lease.free(mutexes.block);
      throw lease.outOfMemory();
    }
    if (capacity === 0) return;
    try {
      this.reserve(affordable(capacity, this.format, this.maxLoad, lease.maxBytes));
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
    }
  }

  find(op: Operation): boolean {
    if (this.hashIsKey && !op.wantsValue) return this.membership.contains(op.hash);
    const entry = this.snapshot.find(op);
    if (entry === NULL) return false;
    op.capture(this.snapshot.copies, entry);
    return true;
  }

  write(op: Operation): void {
    const { snapshot } = this;
    let entry = NULL;
    if (!this.hashIsEntry) entry = snapshot.find(op);
    else if (this.membership.contains(op.hash)) entry = FIRST_COPY;
    // A write that changes nothing is a lookup. Any other has now made its blobs, outside the lock.
    if (op.decide(snapshot.copies, entry) === KEEP) return;
    try {
      while (!this.tryWrite(op));
    } catch (error) {
      this.lease.abandonLocks();
      throw error;
    }
  }

  shortcut(): Shortcut {
    const { lease, directory, membership, locks, writer, resizer, size } = this;
    return new Int32Shortcut(lease, directory, membership, locks, writer, resizer, size);
  }

  scan(cursor: number, sink: EntrySink): number {
    return this.scanner.scan(cursor, sink);
  }

  capacity(): number {
    let capacity = 0;
    this.directory.forEachSegment((segment) => {
      capacity += this.lease.words[segment + CAPACITY];
    });
    return capacity;
  }

  reserve(entries: number): void {
    const { lease } = this;
    if (bytesFor(entries, this.format, this.maxLoad) > lease.maxBytes) throw lease.outOfMemory();
    try {
      this.sweep((segment) => this.resizer.reserve(segment, entries));
    } catch (error) {
      if (error instanceof OutOfMemoryError) this.shrinkToFit();
      throw error;
    }
  }

  clear(deleteAll: () => void): void {
    deleteAll();
    this.shrinkToFit();
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    this.directory.forEachSegment(visitBlock);
    visitBlock(this.directory.block);
    visitBlock(this.locks.mutexes.block);
    this.replacement.forEachLeftOver(visitBlock);
    const sink = { add: visitEntry };
    for (let cursor = 0; cursor !== SCAN_END; ) cursor = this.scanner.scan(cursor, sink);
  }

  prefetch(hashes: Int32Array, count: number, places: Int32Array): void {
    this.membership.guessSlots(hashes, count, places);
  }

  /** False if the segment had no slot for a new key, and has been rebuilt instead. */
  private tryWrite(op: Operation): boolean {
    const { lease, locks, writer, resizer } = this;
    const segment = locks.lock(op.hash);
    const lock = locks.lockOf(segment);
    const entry = writer.find(segment, op.hash, op);
    const action = op.decide(lease.words, entry);
    if (action === REMOVE) writer.remove(segment, entry);
    else if (action === REPLACE) writer.overwrite(segment, entry, op);
    else if (action === KEEP || !writer.add(segment, op.hash, op)) {
      const isFull = action === INSERT && !resizer.makeRoom(segment);
      locks.mutexes.unlock(lock);
      if (isFull) throw lease.outOfMemory();
      return action === KEEP;
    }
    op.commit();
    resizer.finishWrite(segment, op.hash, action === REMOVE);
    return true;
  }

  private shrinkToFit(): void {
    // The last few freed blocks lie all over a full arena, and leave no gap for a smaller segment.
    this.lease.reclaim();
    this.sweep((segment) => !this.resizer.shrink(segment));
  }

  /** Locks each segment in turn, and again for as long as `step` returns false. */
  private sweep(step: (segment: Pointer) => boolean): void {
    const { lease, locks } = this;
    try {
      for (let hash = 0; hash < HASHES; ) {
        const segment = locks.lock(hash | 0);
        const lock = locks.lockOf(segment);
        const end = endOf(lease.words, segment);
        if (step(segment)) hash = end;
        locks.mutexes.unlock(lock);
      }
    } catch (error) {
      lease.abandonLocks();
      throw error;
    }
  }

  private repair(lock: number): void {
    this.replacement.settle(lock);
    const segment = this.locks.lastSegmentOf(lock);
    if (this.locks.lockOf(segment) === lock) this.writer.repair(segment);
  }
}
