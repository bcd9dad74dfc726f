/**
 * The bucket's node format, with what a table under locks needs beside it: counting a node's entries,
 * and freeing a node at once where nobody can be reading it.
 */
import type { EngineContext, EntryFormat, EntrySink } from '@threadhash/collection';
import {
  type Bucket,
  type HashRange,
  hasPlainArrays,
  type NodeFormat,
  nodesOf,
} from '@threadhash/fset';
import {
  type Address,
  EMPTY_BLOCK,
  type Lease,
  PAYLOAD,
  type Pointer,
} from '@threadhash/shared-mem';

export class Nodes {
  readonly format: NodeFormat;
  /** Whether each node is one block of entries, which the table may then read and write itself. */
  readonly arePlainArrays: boolean;
  private readonly lease: Lease;
  private readonly width: number;
  private readonly entries: EntryFormat;
  private counted = 0;
  private readonly countOne = (): void => {
    this.counted++;
  };
  private readonly dropEach = (block: Pointer): void => this.dropBlock(block);

  constructor(
    context: EngineContext,
    bucket: Bucket,
    private readonly isOptimistic: boolean,
  ) {
    this.format = nodesOf(bucket, 'a striped table')(context);
    this.arePlainArrays = hasPlainArrays(bucket, context.format);
    this.lease = context.lease;
    this.width = context.format.width;
    this.entries = context.format;
  }

  entriesIn(node: Pointer, range: HashRange): number {
    if (this.arePlainArrays) return ((this.lease.lengthOf(node) - PAYLOAD) / this.width) | 0;
    this.counted = 0;
    this.format.forEachEntry(node, this.countOne, range);
    return this.counted;
  }

  /** Starts the cache misses of a node's long keys and values. */
  prefetchBlobs(node: Pointer): void {
    if (!this.arePlainArrays) return;
    const { words } = this.lease;
    this.entries.prefetchBlobs(words, words, node + PAYLOAD, node + this.lease.lengthOf(node));
  }

  /** Gives the sink those entries whose hash, unsigned, is at least `lowest`. */
  giveFrom(lowest: number, node: Pointer, range: HashRange, sink: EntrySink): void {
    if (!this.arePlainArrays) {
      this.giveByFormat(lowest, node, range, sink);
      return;
    }
    const { words } = this.lease;
    const end = node + this.lease.lengthOf(node);
    for (let entry = node + PAYLOAD; entry < end; entry += this.width) {
      if (words[entry] >>> 0 >= lowest) sink.add(words, entry);
    }
  }

  /** For a node that its update at `entry` has replaced, and may share blocks with. */
  dropReplaced(node: Pointer, entry: Address): void {
    if (!this.arePlainArrays) this.format.retire(node, entry);
    else if (node !== EMPTY_BLOCK) this.dropBlock(node);
  }

  /** For an unlinked node that shares nothing. */
  drop(node: Pointer): void {
    this.format.forEachBlock(node, this.dropEach);
  }

  /** Only a lookup that takes no lock can still be reading an unlinked block. */
  private dropBlock(block: Pointer): void {
    if (this.isOptimistic) this.lease.retire(block);
    else this.lease.free(block);
  }

  private giveByFormat(lowest: number, node: Pointer, range: HashRange, sink: EntrySink): void {
    const visit = (source: Int32Array, entry: Address): void => {
      if (source[entry] >>> 0 >= lowest) sink.add(source, entry);
    };
    this.format.forEachEntry(node, visit, range);
  }
}
