/**
 * The wait-free hash set of Liu, Zhang and Spear (PODC 2014, Figure 4), and its adaptive form.
 * This is one round of each loop; `Helping` counts the rounds, and announces and helps.
 */
import {
  type Attempts,
  type EngineContext,
  type EntryVisitor,
  Helping,
  type Operation,
  type Shortcut,
  UNDECIDED,
} from '@threadhash/collection';
import {
  type Bucket,
  BucketEngine,
  type BucketSettings,
  COOPERATIVE_TAGS,
  lookupOf,
  openCooperative,
  ROOT_WORDS,
  STALE,
  shortcutOf,
  splitterOf,
  writerOf,
} from '@threadhash/fset';
import { type Address, type BlockVisitor, NULL } from '@threadhash/shared-mem';

export interface WaitFreeSettings extends BucketSettings {
  readonly fastPathAttempts: number;
}

export class WaitFreeEngine extends BucketEngine {
  private readonly helping: Helping;
  private readonly ShortcutClass: ReturnType<typeof shortcutOf>;
  private readonly lookup: ReturnType<typeof lookupOf>;
  private readonly writer: ReturnType<typeof writerOf>;

  constructor(
    private readonly context: EngineContext,
    bucket: Bucket,
    { maxLoad, fastPathAttempts }: WaitFreeSettings,
  ) {
    const attempts: Attempts = {
      tryFind: (op) => this.tryFind(op),
      tryWrite: (op) => this.tryWrite(op),
      afterWrite: () => this.resizer.afterWrite(),
    };
    const options = { ...COOPERATIVE_TAGS, fastPathAttempts };
    const helping = new Helping(context, context.root + ROOT_WORDS, attempts, options);
    const fset = openCooperative(bucket, context, helping);
    super(context, fset, maxLoad ?? bucket.maxLoad?.(context.format), splitterOf(bucket, context));
    this.helping = helping;
    if (fastPathAttempts === 0) return;
    this.ShortcutClass = shortcutOf(bucket);
    this.lookup = lookupOf(bucket, context, this.array);
    this.writer = writerOf(bucket, context, this.array, this.resizer, helping.board);
  }

  shortcut(): Shortcut | undefined {
    if (this.ShortcutClass === undefined) return undefined;
    return new this.ShortcutClass(this.context, this.array, this.resizer, this.helping.board);
  }

  /** The paper's Contains. */
  find(op: Operation): boolean {
    const entry = this.lookup === undefined ? UNDECIDED : this.lookup.find(op);
    return entry === UNDECIDED ? this.helping.find(op) : entry !== NULL;
  }

  /** The paper's Apply, and the resize that may follow an Insert or a Remove. */
  write(op: Operation): void {
    if (this.writer === undefined || !this.writer.write(op)) this.helping.write(op);
  }

  private tryFind(op: Operation): Address {
    const bucket = this.array.forLookup(op.hash);
    return bucket === STALE ? STALE : this.fset.hasMember(bucket, op, this.array.range);
  }

  private tryWrite(op: Operation): boolean {
    const { array } = this;
    const bucket = array.forUpdate(op.hash);
    return bucket !== STALE && this.fset.invoke(array.cell, bucket, op, array.range);
  }

  override reserve(entries: number): void {
    this.helping.restructure(() => super.reserve(entries));
  }

  override clear(deleteAll: () => void): void {
    deleteAll();
    this.helping.restructure(() => this.resizer.shrinkToFit());
  }

  override inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void {
    super.inspect(visitBlock, visitEntry);
    this.helping.forEachBlock(visitBlock);
  }
}
