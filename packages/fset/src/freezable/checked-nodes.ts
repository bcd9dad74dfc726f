/**
 * Stands between a table and a user's node format, and throws where the format would lose entries.
 *
 * It compares a new node's hashes with those that it should have, before the node is published. That
 * is slow, so it checks only the first few nodes that each method makes, and any during whose making
 * the arena grew: a write through the `lease.words` of before is then dropped with no error.
 */
import { type EntryVisitor, INSERT, type Operation, REMOVE } from '@threadhash/collection';
import type { Address, BlockVisitor, Lease, Pointer } from '@threadhash/shared-mem';
import type { BucketContext } from './fset';
import {
  ALL_HASHES,
  type CurrentRange,
  currentRangeOf,
  type HashRange,
  rangeOf,
  shiftOf,
} from './hash-range';
import type { NodeFormat } from './node-format';

const FIRST_CHECKS = 32;
const REMEDY_FOR_GROWTH =
  ' The arena grew during the call: read lease.words again after allocating.';

export class CheckedNodes implements NodeFormat {
  private readonly lease: Lease;
  private readonly current: CurrentRange;
  /** By action. */
  private readonly updates = [0, 0, 0, 0];
  private splits = 0;
  private merges = 0;

  constructor(
    private readonly name: string,
    { lease, format }: BucketContext,
    private readonly nodes: NodeFormat,
  ) {
    this.lease = lease;
    this.current = currentRangeOf(format);
  }

  find(node: Pointer, op: Operation, range?: HashRange): Address {
    return this.nodes.find(node, op, range);
  }

  update(node: Pointer, entry: Address, op: Operation, range?: HashRange): Pointer {
    const { words } = this.lease;
    const updated = this.nodes.update(node, entry, op, range);
    if (this.updates[op.action]++ < FIRST_CHECKS || words !== this.lease.words) {
      const expected = this.hashesOf(node, range);
      if (op.action === INSERT) expected.push(op.hash);
      if (op.action === REMOVE) expected.splice(expected.indexOf(op.hash), 1);
      this.check('update', words, this.hashesOf(updated, range), expected);
    }
    return updated;
  }

  discard(updated: Pointer, node: Pointer, entry: Address): void {
    this.nodes.discard(updated, node, entry);
  }

  retire(node: Pointer, entry: Address): void {
    this.nodes.retire(node, entry);
  }

  select(first: Pointer, second: Pointer, mask: number, bits: number, range?: HashRange): Pointer {
    const { words } = this.lease;
    const selected = this.nodes.select(first, second, mask, bits, range);
    const earlier = mask === 0 ? this.merges++ : this.splits++;
    if (earlier < FIRST_CHECKS || words !== this.lease.words) {
      const [lower, upper] = sourcesOf(range ?? this.current.range, mask);
      const expected = [...this.hashesOf(first, lower), ...this.hashesOf(second, upper)];
      const wanted = expected.filter((hash) => (hash & mask) === bits);
      this.check('select', words, this.hashesOf(selected, range), wanted);
    }
    return selected;
  }

  forEachEntry(node: Pointer, visit: EntryVisitor, range?: HashRange): void {
    this.nodes.forEachEntry(node, visit, range);
  }

  forEachBlock(node: Pointer, visit: BlockVisitor): void {
    this.nodes.forEachBlock(node, visit);
  }

  private hashesOf(node: Pointer, range: HashRange | undefined): number[] {
    const { current } = this;
    const before = current.range;
    const hashes: number[] = [];
    current.range = range ?? before;
    this.nodes.forEachEntry(node, (source, entry) => hashes.push(source[entry]), range);
    current.range = before;
    return hashes;
  }

  private check(method: string, view: Int32Array, found: number[], expected: number[]): void {
    if (found.sort().join() === expected.sort().join()) return;
    throw new Error(
      `The bucket '${this.name}' is faulty: its ${method} made a node with the wrong entries ` +
        `(${found.length} where ${expected.length} belong).` +
        (view === this.lease.words ? '' : REMEDY_FOR_GROWTH),
    );
  }
}

/** The ranges of the two nodes from which `select` makes one for `range`. */
function sourcesOf(range: HashRange, mask: number): (HashRange | undefined)[] {
  if (range === ALL_HASHES) return [];
  const shift = shiftOf(range);
  return mask === 0
    ? [rangeOf(range - 1, shift - 1), rangeOf(range, shift - 1)]
    : [rangeOf(range, shift + 1), undefined];
}
