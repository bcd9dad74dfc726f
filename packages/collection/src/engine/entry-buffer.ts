/**
 * Holds copies of the entries that a scan has met until its attempt succeeds. Decoding a large one on
 * the way would let the era move on before every attempt ended.
 */
import type { Address } from '@threadhash/shared-mem';
import type { EntrySink } from './engine';
import type { EntryFormat } from './entry-format';

/** An entry's index is never 0. */
const FIRST = 1;

export class EntryBuffer implements EntrySink {
  private copies = new Int32Array(0);
  private count = 0;

  /** `width` is that of the table's entries. */
  constructor(private readonly width: number) {}

  /** The number of entries. */
  get length(): number {
    return this.count;
  }

  private get end(): number {
    return FIRST + this.count * this.width;
  }

  /** Starts an attempt. */
  clear(): void {
    this.count = 0;
  }

  /** Drops all but the first `length` entries. */
  truncate(length: number): void {
    this.count = length;
  }

  add(source: Int32Array, entry: Address): void {
    const { end, width } = this;
    if (end + width > this.copies.length) {
      const larger = new Int32Array(2 * (end + width));
      larger.set(this.copies);
      this.copies = larger;
    }
    for (let index = 0; index < width; index++) this.copies[end + index] = source[entry + index];
    this.count++;
  }

  /** Starts the cache misses of the entries' blobs, which must still be protected. */
  prefetchBlobs(format: EntryFormat, words: Int32Array): void {
    format.prefetchBlobs(words, this.copies, FIRST, this.end);
  }

  /** The blobs that the entries name must still be protected. */
  passTo(sink: EntrySink): void {
    const { copies, end, width } = this;
    for (let entry = FIRST; entry < end; entry += width) sink.add(copies, entry);
  }
}
