/**
 * An FSet that is an object of its own, as in the paper's Figure 5: the table's cell points to a
 * block, which holds the cell of an inner FSet.
 *
 *   cell → | header | INNER | → node
 */
import type { EntryVisitor, Operation } from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  type Lease,
  NULL,
  type Pointer,
  untag,
} from '@threadhash/shared-mem';
import { FROZEN, type FSet, refuseStale, STALE } from './fset';
import type { HashRange } from './hash-range';

const INNER = 2;
const OBJECT_WORDS = 3;

export class IndirectFSet implements FSet {
  readonly captures: boolean;

  constructor(
    private readonly lease: Lease,
    private readonly inner: FSet,
  ) {
    this.captures = inner.captures === true;
  }

  create(): Pointer {
    return this.wrap(this.inner.create());
  }

  hasMember(bucket: Pointer, op: Operation, range?: HashRange): Address {
    if (bucket === STALE) refuseStale();
    const node = this.nodeOf(bucket);
    return this.lease.isCurrent() ? this.inner.hasMember(node, op, range) : STALE;
  }

  invoke(_cell: Address, bucket: Pointer, op: Operation, range?: HashRange): boolean {
    if (bucket === STALE) return false;
    const node = Atomics.load(this.lease.words, bucket + INNER);
    if ((node & FROZEN) !== 0 || !this.lease.isCurrent()) return false;
    return this.inner.invoke(bucket + INNER, node, op, range);
  }

  getResponse(op: Operation): boolean {
    return this.inner.getResponse(op);
  }

  freeze(cell: Address): Pointer {
    // The outer tag goes first, so an untagged cell still shows that nothing has moved on.
    const bucket = untag(Atomics.or(this.lease.words, cell, FROZEN));
    if (bucket === NULL) return NULL;
    return this.lease.isCurrent() && this.inner.freeze(bucket + INNER) !== STALE ? bucket : STALE;
  }

  split(frozen: Pointer, mask: number, bits: number, range?: HashRange): Pointer {
    return this.wrap(this.inner.split(this.nodeOf(frozen), mask, bits, range));
  }

  merge(lower: Pointer, upper: Pointer, range?: HashRange): Pointer {
    return this.wrap(this.inner.merge(this.nodeOf(lower), this.nodeOf(upper), range));
  }

  forEachEntry(bucket: Pointer, visit: EntryVisitor, range?: HashRange): boolean {
    if (bucket === STALE) return false;
    const node = this.nodeOf(bucket);
    return this.lease.isCurrent() && this.inner.forEachEntry(node, visit, range);
  }

  forEachBlock(bucket: Pointer, visit: BlockVisitor): void {
    this.inner.forEachBlock(this.nodeOf(bucket), visit);
    visit(bucket);
  }

  private nodeOf(bucket: Pointer): Pointer {
    return Atomics.load(this.lease.words, bucket + INNER) & ~FROZEN;
  }

  private wrap(node: Pointer): Pointer {
    const { lease } = this;
    const bucket = lease.tryAllocate(OBJECT_WORDS);
    if (bucket === NULL) {
      this.inner.forEachBlock(node, (block) => lease.free(block));
      throw lease.outOfMemory();
    }
    lease.words[bucket + INNER] = node;
    return bucket;
  }
}
