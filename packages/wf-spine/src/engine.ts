import type {
  Engine,
  EngineContext,
  EntrySink,
  EntryVisitor,
  Helping,
  Operation,
  Shortcut,
} from '@threadhash/collection';
import { type Address, type BlockVisitor, type Lease, NULL, PAYLOAD } from '@threadhash/shared-mem';
import { SpineAttempts } from './attempts';
import { HASH_BITS, isSpine, PROPOSAL, unmark } from './cell';
import { rootPowFor, type Settings } from './options';
import { Reshaper } from './reshaper';
import { Scanner } from './scanner';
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
    this.scanner = new Scanner(context, this.spines, this.attempts.nodes, this.attempts.packs);
  }

  initialize(capacity: number): void {
    this.spines.createRoot(rootPowFor(this.settings, capacity, this.lease.maxBytes));
  }

  find(op: Operation): boolean {
    // A call that ends at a root cell loads no pointer, and so would stay in an old era.
    this.lease.keepUp();
    return this.helping.find(op);
  }

  write(op: Operation): void {
    this.lease.keepUp();
    this.attempts.failCount = 0;
    this.helping.write(op);
  }

  shortcut(): Shortcut | undefined {
    if (!this.attempts.packs || this.settings.fastPathAttempts === 0) return undefined;
    return new SpineShortcut(this.lease, this.spines, this.helping.board, this.context.size);
  }

  scan(cursor: number, sink: EntrySink): number {
    return this.scanner.scan(cursor, sink);
  }

  capacity(): number {
    return this.spines.capacity();
  }

  reserve(entries: number): void {
    const { lease, spines } = this;
    const nodeWords = this.attempts.packs ? 0 : PAYLOAD + this.context.format.width;
    const newSpines = Math.max(entries - spines.capacity(), 0) / (spines.spineSize - 1);
    const words = entries * nodeWords + newSpines * (PAYLOAD + spines.spineSize);
    if (words * Int32Array.BYTES_PER_ELEMENT > lease.maxBytes) throw lease.outOfMemory();
    new Reshaper(lease, spines, this.helping).expandFor(entries);
  }

  clear(deleteAll: () => void): void {
    deleteAll();
    new Reshaper(this.lease, this.spines, this.helping).prune();
  }

  prefetch(hashes: Int32Array, count: number, places: Int32Array): void {
    this.spines.prefetch(hashes, count, !this.attempts.packs, places);
  }

  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    const { attempts, spines, helping } = this;
    const words = this.lease.cover();
    const inspectCell = (cell: Address, hash: number): void => {
      let held = Atomics.load(words, cell);
      if (held & PROPOSAL) {
        visitBlock(unmark(held));
        held = helping.contentOf(unmark(held));
      }
      const node = unmark(held);
      if (isSpine(held)) {
        visitBlock(node);
        for (let at = PAYLOAD; at < PAYLOAD + spines.spineSize; at++) inspectCell(node + at, hash);
      } else if (node !== NULL) {
        if (!attempts.packs) visitBlock(node);
        attempts.nodes.forEachEntry(node, hash, visitEntry);
      }
    };
    visitBlock(spines.rootCells - PAYLOAD);
    for (let index = 0; index < 1 << spines.rootPow; index++) {
      inspectCell(spines.rootCells + index, index << (HASH_BITS - spines.rootPow));
    }
    spines.count.forEachBlock(visitBlock);
    helping.forEachBlock(visitBlock);
  }
}
