/**
 * Holds copies of the entries that a scan has met until its attempt succeeds. Decoding a large one on
 * the way would let the era move on before every attempt ended.
 */
import type { Address } from '@threadhash/shared-mem';
import type { EntrySink } from './engine';

/** An entry's index is never 0. */
const FIRST = 1;

export class EntryBuffer implements EntrySink {
  private copies = new Int32Array(0);
  private end = FIRST;

  /** `width` is that of the table's entries. */
  constructor(private readonly width: number) {}

  /** Starts an attempt. */
  clear(): void {
    this.end = FIRST;
  }

  add(source: Int32Array, entry: Address): void {
    const { end, width } = this;
    if (end + width > this.copies.length) {
      const larger = new Int32Array(2 * (end + width));
      larger.set(this.copies);
      this.copies = larger;
    }
    for (let index = 0; index < width; index++) this.copies[end + index] = source[entry + index];
    this.end = end + width;
  }

  /** The blobs that the entries name must still be protected. */
  passTo(sink: EntrySink): void {
    for (let entry = FIRST; entry < this.end; entry += this.width) sink.add(this.copies, entry);
  }
}
