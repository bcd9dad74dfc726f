/**
 * The lock-free hash set of Liu, Zhang and Spear (PODC 2014, Figure 2).
 *
 * An attempt fails only if another thread has replaced the bucket, installed a new array or
 * advanced the era, each of which follows a write that it has completed or memory that it has added.
 */
import {
  type EngineContext,
  KEEP,
  type Operation,
  type Shortcut,
  UNDECIDED,
} from '@threadhash/collection';
import { NULL } from '@threadhash/shared-mem';
import { lookupOf, shortcutOf, splitterOf, writerOf } from '../buckets/fast-paths';
import { type Bucket, STALE } from '../freezable/fset';
import { BucketEngine } from '../table/bucket-engine';
import type { ResizePolicy } from '../table/resize-policy';

/** The engine of `lf-hashset` and of `composeTables`. */
export class LockFreeEngine extends BucketEngine {
  private readonly lookup: ReturnType<typeof lookupOf>;
  private readonly writer: ReturnType<typeof writerOf>;

  constructor(
    private readonly context: EngineContext,
    private readonly bucket: Bucket,
    policy?: ResizePolicy | number,
  ) {
    super(
      context,
      bucket.open(context),
      policy ?? bucket.maxLoad?.(context.format),
      splitterOf(bucket, context),
    );
    this.lookup = lookupOf(bucket, context, this.array);
    this.writer = writerOf(bucket, context, this.array, this.resizer);
  }

  shortcut(): Shortcut | undefined {
    const Class = shortcutOf(this.bucket);
    return Class && new Class(this.context, this.array, this.resizer);
  }

  find(op: Operation): boolean {
    const entry = this.lookup === undefined ? UNDECIDED : this.lookup.find(op);
    return entry === UNDECIDED ? this.contains(op) : entry !== NULL;
  }

  /** The paper's Contains. */
  private contains(op: Operation): boolean {
    const { array } = this;
    for (; ; array.restart()) {
      const bucket = array.forLookup(op.hash);
      if (bucket === STALE) continue;
      const entry = this.fset.hasMember(bucket, op, array.range);
      if (entry === NULL) return false;
      if (entry === STALE) continue;
      if (!this.fset.captures) op.capture(this.lease.words, entry);
      return true;
    }
  }

  write(op: Operation): void {
    if (this.writer === undefined || !this.writer.write(op)) this.apply(op);
  }

  /** The paper's Apply, and the resize that may follow an Insert or a Remove. */
  private apply(op: Operation): void {
    const { array } = this;
    for (; ; array.restart()) {
      const bucket = array.forUpdate(op.hash);
      if (bucket !== STALE && this.fset.invoke(array.cell, bucket, op, array.range)) break;
    }
    if (op.action !== KEEP) this.resizer.afterWrite(op.hash);
  }
}
