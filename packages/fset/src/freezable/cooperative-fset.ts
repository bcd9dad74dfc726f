/**
 * The paper's cooperative FSet (Figure 6), on which a helped write takes effect exactly once.
 *
 * The paper installs the operation in a field of the node. Here a proposal takes the node's place
 * in the cell, so any node format serves as it is, and a write that is not announced pays nothing.
 * The proposal brings its successor node along, so finishing one (HelpFinish) needs no memory. The
 * paper's `flag` is the FROZEN tag, which a proposal's cell can take as well.
 */
import { type EntryVisitor, type Helping, KEEP, type Operation } from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  type Lease,
  type Pointer,
  untag,
} from '@threadhash/shared-mem';
import { nodesOf } from './copy-on-write';
import { DirectFSet } from './direct-fset';
import { type Bucket, type BucketContext, FROZEN, type FSet, STALE } from './fset';
import type { HashRange } from './hash-range';
import { IndirectFSet } from './indirect-fset';
import type { NodeFormat } from './node-format';

const PROPOSED = 2;

/**
 * What `Helping` must know of the cells.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export const COOPERATIVE_TAGS = { proposalTag: PROPOSED, frozenTag: FROZEN };

class CooperativeFSet extends DirectFSet {
  /** `Helping` does, since a lookup may be made for another thread. */
  override readonly captures = false;

  constructor(
    lease: Lease,
    nodes: NodeFormat,
    private readonly helping: Helping,
  ) {
    super(lease, nodes);
  }

  override hasMember(bucket: Pointer, op: Operation, range?: HashRange): Address {
    return this.nodes.find(this.nodeOf(bucket), op, range);
  }

  override invoke(cell: Address, bucket: Pointer, op: Operation, range?: HashRange): boolean {
    const { nodes, helping } = this;
    if ((bucket & PROPOSED) !== 0) {
      helping.settle(cell, untag(bucket));
      return false;
    }
    const entry = nodes.find(bucket, op, range);
    if (op.decide(this.lease.words, entry) === KEEP) return helping.keep(entry);
    const updated = nodes.update(bucket, entry, op, range);
    const replaced = helping.replace(cell, bucket, updated, entry);
    if (replaced) {
      op.commit();
      nodes.retire(bucket, entry);
    } else {
      nodes.discard(updated, bucket, entry);
    }
    return replaced;
  }

  override freeze(cell: Address): Pointer {
    // Linearizes here, or where a proposal that is already in the cell is decided.
    const bucket = Atomics.or(this.lease.words, cell, FROZEN) & ~FROZEN;
    if (!this.lease.isCurrent()) return STALE;
    return (bucket & PROPOSED) === 0 ? bucket : this.helping.settle(cell, untag(bucket));
  }

  override forEachEntry(bucket: Pointer, visit: EntryVisitor, range?: HashRange): boolean {
    return super.forEachEntry(this.nodeOf(bucket), visit, range);
  }

  override forEachBlock(bucket: Pointer, visit: BlockVisitor): void {
    super.forEachBlock(this.nodeOf(bucket), visit);
    // Only where its helper has died: a frozen bucket is settled before it is retired.
    if ((bucket & PROPOSED) !== 0) visit(untag(bucket));
  }

  private nodeOf(bucket: Pointer): Pointer {
    return (bucket & PROPOSED) === 0 ? bucket : this.helping.contentOf(untag(bucket));
  }
}

/**
 * The cooperative form of a copy-on-write bucket, for one thread and one table.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function openCooperative(bucket: Bucket, context: BucketContext, helping: Helping): FSet {
  const nodes = nodesOf(bucket, 'a wait-free table')(context);
  const direct = new CooperativeFSet(context.lease, nodes, helping);
  return bucket.indirect ? new IndirectFSet(context.lease, direct) : direct;
}
