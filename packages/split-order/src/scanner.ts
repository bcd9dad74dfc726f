/**
 * Reads the list in order of hash. A cursor is the lowest hash, unsigned, that is still to come.
 *
 * A step seeks the cursor and reads to the next sentinel, as often as that takes. Then it follows the
 * list through further buckets, and ends early at any that it cannot simply read.
 */
import {
  type EngineContext,
  EntryBuffer,
  type EntryFormat,
  type EntrySink,
  SCAN_END,
} from '@threadhash/collection';
import type { Lease } from '@threadhash/shared-mem';
import type { Buckets } from './buckets';
import { cellOf } from './directory';
import { END, isOpen, type Link, lastHashBefore, positionOf } from './link';
import { type LockFreeList, RETRY } from './list';

/** A table of fewer buckets fits in the processor's caches, and prefetching only slows it. */
const CACHED_BITS = 14;
const positions = /* @__PURE__ */ new Int32Array(64);

export class Scanner {
  private readonly lease: Lease;
  private readonly format: EntryFormat;
  private readonly scanned: EntryBuffer;

  constructor(
    { lease, format }: EngineContext,
    private readonly buckets: Buckets,
    private readonly list: LockFreeList,
  ) {
    this.lease = lease;
    this.format = format;
    this.scanned = new EntryBuffer(format.width);
  }

  scan(cursor: number, sink: EntrySink): number {
    const { buckets, scanned } = this;
    let end = this.readFirstBucket(cursor);
    if (buckets.hasMoved) end = Math.min(end, buckets.frontier);
    else end = this.readFurtherBuckets(end, sink.wanted ?? 1);
    scanned.prefetchBlobs(this.format, this.lease.words);
    scanned.passTo(buckets.hasMoved ? sinkBefore(end, sink) : sink);
    return end === END ? SCAN_END : positionOf(end) >>> 0;
  }

  /** Returns the link to the sentinel that follows the bucket. */
  private readFirstBucket(cursor: number): Link {
    const { buckets, list, scanned } = this;
    for (;;) {
      scanned.clear();
      buckets.hasMoved = false;
      buckets.seek(cursor | 0, undefined);
      const end = list.forEachEntry(list.link, scanned);
      if (end !== RETRY) return end;
    }
  }

  /** Reads on from a sentinel of the head directory. Returns the first one that it did not pass. */
  private readFurtherBuckets(first: Link, wanted: number): Link {
    const { lease, buckets, list, scanned } = this;
    if (wanted > 1 && buckets.bits > CACHED_BITS) this.prefetch(first, wanted);
    let sentinel = first;
    const last = lastHashBefore(first) + (wanted - 1) * (~buckets.mask + 1);
    while (sentinel !== END && lastHashBefore(sentinel) < last && scanned.length < wanted) {
      if (!lease.isCurrent()) break;
      const { words } = lease;
      const link = Atomics.load(words, cellOf(words, buckets.head, positionOf(sentinel)));
      if (!isOpen(link)) break;
      const kept = scanned.length;
      const next = list.forEachEntry(link, scanned);
      if (next === RETRY) {
        scanned.truncate(kept);
        break;
      }
      sentinel = next;
    }
    return sentinel;
  }

  private prefetch(sentinel: Link, wanted: number): void {
    const { buckets } = this;
    const count = Math.min(wanted, positions.length);
    const first = positionOf(sentinel);
    // The negative of the mask is the distance from one bucket to the next.
    for (let index = 0; index < count; index++) positions[index] = first - index * buckets.mask;
    buckets.prefetch(positions, count);
  }
}

/** Leaves out the entries from a sentinel on, which may also lie in an older directory's list. */
function sinkBefore(sentinel: Link, sink: EntrySink): EntrySink {
  return {
    add(source, entry) {
      if (source[entry] >>> 0 <= lastHashBefore(sentinel)) sink.add(source, entry);
    },
  };
}
