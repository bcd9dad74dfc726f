/**
 * The paper's lock-free FSet (Figure 5) with the cell itself as its `node` field. Its `ok` flag is
 * the absence of the FROZEN tag, so freezing copies nothing.
 */
import { type EntryVisitor, KEEP, type Operation } from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  EMPTY_BLOCK,
  type Lease,
  NULL,
  type Pointer,
  untag,
} from '@threadhash/shared-mem';
import { FROZEN, type FSet, refuseStale, STALE } from './fset';
import type { HashRange } from './hash-range';
import type { NodeFormat } from './node-format';

export class DirectFSet implements FSet {
  readonly captures: boolean = true;

  constructor(
    protected readonly lease: Lease,
    protected readonly nodes: NodeFormat,
  ) {}

  create(): Pointer {
    return EMPTY_BLOCK;
  }

  hasMember(node: Pointer, op: Operation, range?: HashRange): Address {
    if (node === STALE) refuseStale();
    const entry = this.nodes.find(node, op, range);
    // Here and not in the engine, where leaving it out would make `get` quietly wrong.
    if (entry !== NULL) op.capture(this.lease.words, entry);
    return entry;
  }

  invoke(cell: Address, node: Pointer, op: Operation, range?: HashRange): boolean {
    if (node === STALE) return false;
    const { lease, nodes } = this;
    const entry = nodes.find(node, op, range);
    // Linearizes at the load of the cell: an update that changes nothing writes nothing.
    if (op.decide(lease.words, entry) === KEEP) return true;
    const updated = nodes.update(node, entry, op, range);
    // Linearizes here. The era keeps `node` from being reused, so an equal pointer is the same node.
    if (Atomics.compareExchange(lease.words, cell, node, updated) !== node) {
      nodes.discard(updated, node, entry);
      return false;
    }
    op.commit();
    nodes.retire(node, entry);
    return true;
  }

  getResponse(op: Operation): boolean {
    return op.found;
  }

  freeze(cell: Address): Pointer {
    // Linearizes here: an update's compare-and-swap expects an untagged pointer.
    const node = untag(Atomics.or(this.lease.words, cell, FROZEN));
    return this.lease.isCurrent() ? node : STALE;
  }

  split(node: Pointer, mask: number, bits: number, range?: HashRange): Pointer {
    return this.nodes.select(node, EMPTY_BLOCK, mask, bits, range);
  }

  merge(lower: Pointer, upper: Pointer, range?: HashRange): Pointer {
    return this.nodes.select(lower, upper, 0, 0, range);
  }

  forEachEntry(node: Pointer, visit: EntryVisitor, range?: HashRange): boolean {
    if (node === STALE) return false;
    this.nodes.forEachEntry(node, visit, range);
    return true;
  }

  forEachBlock(node: Pointer, visit: BlockVisitor): void {
    this.nodes.forEachBlock(node, visit);
  }
}
