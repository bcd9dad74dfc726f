/** A set on `Slots`, for one thread. It grows by rebuilding, and shrinks only when it is cleared. */
import {
  type Engine,
  type EngineContext,
  type EntryFormat,
  type EntrySink,
  type EntryVisitor,
  INSERT,
  KEEP,
  type Operation,
  SCAN_END,
  type Shortcut,
  UNDECIDED,
} from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  type Counter,
  type Lease,
  NULL,
  OutOfMemoryError,
} from '@threadhash/shared-mem';
import { affordable } from '../hint';
import { HASHES } from '../segment';
import { LONGEST_LINK, Slots } from './slots';

const LEAST_CAPACITY = 8;
const GROWTH = 1.5;
const BUCKETS_IN_STEP = 16;

export class SequentialEngine implements Engine, Shortcut {
  private readonly lease: Lease;
  private readonly format: EntryFormat;
  private readonly counter: Counter;
  private slots: Slots;
  private size = 0;
  private limit = 0;

  constructor(
    { lease, format, size }: EngineContext,
    private readonly maxLoad: number,
  ) {
    this.lease = lease;
    this.format = format;
    this.counter = size;
    this.slots = new Slots(lease, NULL, 0, format.width + 1);
  }

  initialize(capacity: number): void {
    this.rebuild(affordable(capacity, this.format, this.maxLoad, this.lease.maxBytes));
  }

  /** Needs no lease: only this thread frees the table's blocks, and its view covers them. */
  find(op: Operation): boolean {
    return this.slots.find(op.hash, op) !== NULL;
  }

  write(op: Operation): void {
    const { lease } = this;
    lease.enter();
    // Lets go of the blobs that this thread has retired.
    if (!lease.isCurrent()) lease.refresh();
    const entry = this.slots.find(op.hash, op);
    const action = op.decide(lease.words, entry);
    if (action === KEEP) return;
    if (action === INSERT) {
      const added = this.add(op.hash);
      op.writeEntry(lease.words, added);
    } else {
      this.remove(entry);
    }
    op.commit();
  }

  shortcut(): Shortcut {
    return this;
  }

  has(hash: number): number {
    return this.slots.find(hash);
  }

  put(hash: number, present: boolean): number {
    const entry = this.slots.find(hash);
    if ((entry !== NULL) === present) return entry;
    this.lease.enter();
    if (!present) this.remove(entry);
    else if (this.tryAdd(hash) === NULL) return UNDECIDED;
    this.counter.add(present ? 1 : -1);
    return entry;
  }

  /** The cursor is the lowest hash, unsigned, that is still to come. */
  scan(cursor: number, sink: EntrySink): number {
    const { slots } = this;
    const { words } = this.lease;
    const end = Math.min(cursor + Math.ceil((BUCKETS_IN_STEP * HASHES) / slots.count), HASHES);
    const addInRange = (entry: Address): void => {
      const hash = words[entry] >>> 0;
      if (hash >= cursor && hash < end) sink.add(words, entry);
    };
    const last = slots.homeOf(end - 1);
    for (let home = slots.homeOf(cursor); home <= last; home++) {
      slots.forEachInBucket(home, addInRange);
    }
    return end === HASHES ? SCAN_END : end;
  }

  capacity(): number {
    return this.limit;
  }

  reserve(entries: number): void {
    if (entries > this.limit) this.rebuild(entries);
  }

  clear(deleteAll: () => void): void {
    deleteAll();
    try {
      if (this.limit > LEAST_CAPACITY) this.rebuild(0);
    } catch (error) {
      if (!(error instanceof OutOfMemoryError)) throw error;
    }
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    visitBlock(this.slots.block);
    this.forEachEntry((entry) => visitEntry(this.lease.words, entry));
  }

  private forEachEntry(visit: (entry: Address) => void): void {
    const { slots } = this;
    for (let home = 0; home < slots.count; home++) slots.forEachInBucket(home, visit);
  }

  private add(hash: number): Address {
    for (;;) {
      const entry = this.tryAdd(hash);
      if (entry !== NULL) return entry;
      if (this.size < this.limit) this.refuseEqualHashes(hash);
      this.rebuild(Math.ceil(this.limit * GROWTH));
    }
  }

  /** The new entry, of which only the hash is written. NULL if the table must grow first. */
  private tryAdd(hash: number): Address {
    const entry = this.size < this.limit ? this.slots.add(hash) : NULL;
    if (entry === NULL) return NULL;
    this.lease.words[entry] = hash;
    this.size++;
    return entry;
  }

  private remove(entry: Address): void {
    this.slots.remove(entry);
    this.size--;
  }

  /** Growing spreads a crowd of keys, unless they have one hash. */
  private refuseEqualHashes(hash: number): void {
    let equal = 0;
    this.slots.forEachInBucket(this.slots.homeOf(hash), (entry) => {
      if (this.lease.words[entry] === hash) equal++;
    });
    if (2 * equal < LONGEST_LINK) return;
    throw new RangeError(
      `${equal} keys have one hash, and SequentialHopscotchSet has no room for another. ` +
        'Pass a better hash, or use HopscotchSet, which has no such limit.',
    );
  }

  /** @throws OutOfMemoryError */
  private rebuild(capacity: number): void {
    const { lease } = this;
    lease.enter();
    for (let limit = Math.max(capacity, LEAST_CAPACITY); ; limit = Math.ceil(limit * GROWTH)) {
      const slots = Slots.allocate(lease, Math.ceil(limit / this.maxLoad), this.format.width + 1);
      let fits = true;
      this.forEachEntry((entry) => {
        const copy = fits ? slots.add(lease.words[entry]) : NULL;
        if (copy === NULL) fits = false;
        else slots.copyEntry(copy, entry);
      });
      const unused = fits ? this.slots.block : slots.block;
      if (unused !== NULL) lease.free(unused);
      if (!fits) continue;
      this.slots = slots;
      this.limit = limit;
      return;
    }
  }
}
