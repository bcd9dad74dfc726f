import {
  type Engine,
  type EngineContext,
  type EntrySink,
  type EntryVisitor,
  type Helping,
  type Operation,
  SCAN_END,
  type Shortcut,
} from '@threadhash/collection';
import type { Address, BlockVisitor, Lease } from '@threadhash/shared-mem';
import { SpineAttempts } from './attempts';
import { isSpine, NULL, PAYLOAD, PROPOSAL, STALE, unmark } from './cell';
import { rootPowFor, type Settings } from './options';
import { Reshaper } from './reshaper';
import { HASHES, Scanner } from './scanner';
import { SpineShortcut } from './shortcut';
import type { Spines } from './spines';

export class SpineEngine implements Engine {
  private readonly lease: Lease;
  private readonly attempts: SpineAttempts;
  private readonly helping: Helping;
  private readonly spines: Spines;
  private readonly scanner: Scanner;

  constructor(
    private readonly context: EngineContext,
    private readonly settings: Settings,
  ) {
    this.lease = context.lease;
    this.attempts = new SpineAttempts(context, settings);
    this.helping = this.attempts.helping;
    this.spines = this.attempts.spines;
    this.scanner = new Scanner(this.spines, this.attempts.nodes);
  }

  initialize(capacity: number): void {
    this.spines.createRoot(rootPowFor(this.settings, capacity, this.lease.maxBytes));
  }

  find(op: Operation): boolean {
    return this.helping.find(op);
  }

  write(op: Operation): void {
    this.attempts.failCount = 0;
    this.helping.write(op);
  }

  shortcut(): Shortcut | undefined {
    if (this.settings.fastPathAttempts === 0) return undefined;
    return new SpineShortcut(this.lease, this.spines, this.helping.board, this.context.size);
  }

  scan(cursor: number, sink: EntrySink): number {
    const { lease } = this;
    for (lease.enter(); ; lease.refresh()) {
      const end = this.scanner.tryScan(cursor, (source, entry) => sink.add(source, entry));
      if (end !== STALE) return end === HASHES ? SCAN_END : end;
      sink.rewind();
    }
  }

  capacity(): number {
    return this.spines.capacity();
  }

  reserve(entries: number): void {
    const { lease, spines } = this;
    // Each entry takes a data node and a cell at least.
    const entryBytes = (PAYLOAD + this.context.format.width + 1) * Int32Array.BYTES_PER_ELEMENT;
    if (entries * entryBytes > lease.maxBytes) throw lease.outOfMemory();
    new Reshaper(lease, spines, this.helping).expandFor(entries);
  }

  clear(deleteAll: () => void): void {
    deleteAll();
    new Reshaper(this.lease, this.spines, this.helping).prune();
  }

  prefetch(hashes: Int32Array, count: number): void {
    this.spines.prefetch(hashes, count);
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    const { spines, helping } = this;
    const words = this.lease.cover();
    const inspectArray = (first: Address, length: number): void => {
      visitBlock(first - PAYLOAD);
      for (let cell = first; cell < first + length; cell++) {
        let held = Atomics.load(words, cell);
        if (held & PROPOSAL) {
          visitBlock(unmark(held));
          held = helping.contentOf(unmark(held));
        }
        if (isSpine(held)) {
          inspectArray(unmark(held) + PAYLOAD, spines.spineSize);
        } else if (unmark(held) !== NULL) {
          visitBlock(unmark(held));
          this.attempts.nodes.forEachEntry(unmark(held), visitEntry);
        }
      }
    };
    inspectArray(spines.rootCells, 1 << spines.rootPow);
    spines.count.forEachBlock(visitBlock);
    helping.forEachBlock(visitBlock);
  }
}
