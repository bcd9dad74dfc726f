/**
 * Stands between a table and a user's node format, and throws where the format would lose or damage
 * entries.
 *
 * It compares a new node's entries with those that it should have, before the node is published. That
 * is slow, so it checks only the first few nodes of each kind, a sample of the rest, and those of any
 * call that grew the arena: a write through the `lease.words` of before is then dropped with no error.
 */
import {
  type EntryFormat,
  type EntryVisitor,
  INSERT,
  type Operation,
  REPLACE,
} from '@threadhash/collection';
import {
  type Address,
  type BlockVisitor,
  EMPTY_BLOCK,
  type Lease,
  type Pointer,
} from '@threadhash/shared-mem';
import { differenceOf, type Entry } from './entry-difference';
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
const SAMPLE_INTERVAL = 1024;
const REMEDY_FOR_GROWTH =
  ' The arena grew during the call: read lease.words again after allocating.';

const isDue = (earlier: number): boolean =>
  earlier < FIRST_CHECKS || earlier % SAMPLE_INTERVAL === 0;

export class CheckedNodes implements NodeFormat {
  private readonly lease: Lease;
  private readonly format: EntryFormat;
  private readonly current: CurrentRange;
  /** By action. */
  private readonly updates = [0, 0, 0, 0];
  /** Counted apart: they copy nothing, and in a roomy table would use up the first checks. */
  private firstEntries = 0;
  private splits = 0;
  private merges = 0;

  constructor(
    private readonly name: string,
    { lease, format }: BucketContext,
    private readonly nodes: NodeFormat,
  ) {
    this.lease = lease;
    this.format = format;
    this.current = currentRangeOf(format);
  }

  find(node: Pointer, op: Operation, range?: HashRange): Address {
    return this.nodes.find(node, op, range);
  }

  update(node: Pointer, entry: Address, op: Operation, range?: HashRange): Pointer {
    const { words } = this.lease;
    const updated = this.nodes.update(node, entry, op, range);
    const earlier = node === EMPTY_BLOCK ? this.firstEntries++ : this.updates[op.action]++;
    if (isDue(earlier) || words !== this.lease.words) {
      const expected = this.applied(this.entriesOf(node, range), entry, op);
      this.check('update', words, this.entriesOf(updated, range), expected);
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
    if (isDue(earlier) || words !== this.lease.words) {
      const [lower, upper] = sourcesOf(range ?? this.current.range, mask);
      const expected = [...this.entriesOf(first, lower), ...this.entriesOf(second, upper)];
      const wanted = expected.filter(([hash]) => (hash & mask) === bits);
      this.check('select', words, this.entriesOf(selected, range), wanted);
    }
    return selected;
  }

  forEachEntry(node: Pointer, visit: EntryVisitor, range?: HashRange): void {
    this.nodes.forEachEntry(node, visit, range);
  }

  forEachBlock(node: Pointer, visit: BlockVisitor): void {
    this.nodes.forEachBlock(node, visit);
  }

  private entriesOf(node: Pointer, range: HashRange | undefined): Entry[] {
    const { current } = this;
    const before = current.range;
    const entries: Entry[] = [];
    current.range = range ?? before;
    this.nodes.forEachEntry(node, (source, at) => entries.push(this.copyOf(source, at)), range);
    current.range = before;
    return entries;
  }

  private copyOf(source: Int32Array, entry: Address): Entry {
    return source.slice(entry, entry + this.format.width);
  }

  /** What `op` makes of `entries`. */
  private applied(entries: Entry[], entry: Address, op: Operation): Entry[] {
    const { width } = this.format;
    // An entry's index is never 0.
    const written = new Int32Array(1 + width);
    if (op.action === INSERT) {
      op.writeEntry(written, 1);
      return [...entries, written.subarray(1)];
    }
    // An entry that is only a hash may be packed, and then has no address.
    const old = width === 1 ? Int32Array.of(op.hash) : this.copyOf(this.lease.words, entry);
    const others = entries.filter((each) => each.join() !== old.join());
    if (op.action !== REPLACE) return others;
    written.set(old, 1);
    op.writeValue(written, 1);
    return [...others, written.subarray(1)];
  }

  private check(method: string, view: Int32Array, found: Entry[], expected: Entry[]): void {
    const difference = differenceOf(found, expected, this.format);
    if (difference === undefined) return;
    throw new Error(
      `The bucket '${this.name}' is faulty: its ${method} made a node ${difference}.` +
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
