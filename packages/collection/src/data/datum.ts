/**
 * One key or value on its way into or out of shared memory, as 32-bit words. It holds the words, and
 * leaves the work to `encoder`, `comparison`, `allocation` and `decoder`.
 *
 * One class serves all types, so that the call sites of a program with many stay monomorphic. Its
 * plain reads are of blobs and of entries that the caller has protected; see `Lease`.
 */
import { type Address, type Lease, NULL } from '@threadhash/shared-mem';
import { allocateBlob } from './allocation';
import { BlobMemo, LONG_BLOB_WORDS } from './blob-memo';
import { matchesBlob, matchesWords } from './comparison';
import type { DataType } from './data-type';
import { Decoder } from './decoder';
import { Encoder } from './encoder';
import { isBlob } from './reference';
import { startsWith } from './units';

export class Datum extends Encoder {
  /** The entry words that `load` copied last. */
  readonly loaded: Int32Array;
  readonly compared: BlobMemo<boolean>;
  /** Forgotten when the result goes to the user, who may change it. */
  readonly decoded: BlobMemo<unknown>;
  private readonly decoder: Decoder;

  constructor(
    private readonly lease: Lease,
    type: DataType,
  ) {
    super(type);
    this.loaded = new Int32Array(this.width);
    this.decoder = new Decoder(lease, type);
    this.compared = new BlobMemo(lease, 'all', (blob) => this.matchesBlob(blob));
    this.decoded = new BlobMemo(lease, 'last', (blob) => this.decoder.ofReference(blob));
  }

  /** Whether the entry words at `at`, which leave out the first `skip`, hold the staged data. */
  matches(source: Int32Array, at: Address, skip: number): boolean {
    if (!this.boxed) return matchesWords(source, at - skip, this.staged, skip, this.width);
    const { length } = this;
    const reference = source[at];
    if (length === 0 || !isBlob(reference)) return reference === this.reference;
    return length < LONG_BLOB_WORDS ? this.matchesBlob(reference) : this.compared.of(reference);
  }

  /** For the kinds STRING and BYTES: whether the data in the blob starts with the staged data. */
  begins(blob: Address): boolean {
    return startsWith(this.lease.words, blob, this.staged);
  }

  /** Copies the staged data into a blob, if it needs one and has none yet. */
  box(): void {
    if (!this.boxed || this.reference !== NULL) return;
    this.reference = allocateBlob(this.lease, this.staged, this.length);
  }

  /** Frees the blob that `box` made, unless `disown` has passed it to the table. */
  unbox(): void {
    const blob = this.reference;
    if (blob === NULL || !isBlob(blob)) return;
    this.reference = NULL;
    this.lease.free(blob);
  }

  disown(): void {
    this.reference = NULL;
  }

  /** Writes the entry words, less the first `skip`. Follows `box`. */
  store(target: Int32Array, at: Address, skip: number): void {
    if (this.boxed) target[at] = this.reference;
    else if (this.width === 1) target[at] = this.staged[0];
    else for (let i = skip; i < this.width; i++) target[at + i - skip] = this.staged[i];
  }

  load(source: Int32Array, at: Address, skip: number): void {
    for (let i = skip; i < this.width; i++) this.loaded[i] = source[at + i - skip];
  }

  /** Retires the blob that the loaded words name, if they do. */
  retireLoaded(): void {
    if (this.boxed && isBlob(this.loaded[0])) this.lease.retire(this.loaded[0]);
  }

  /** The lowered key or value that the loaded words hold. */
  decode(): unknown {
    return this.read(this.loaded, 0);
  }

  /** The lowered key or value that the entry words at `at` hold, none of them left out. */
  read(source: Int32Array, at: Address): unknown {
    return this.boxed ? this.decoder.ofReference(source[at]) : this.decoder.ofWords(source, at);
  }

  /** For the kinds STRING and BYTES: a blob's data from `start` on, which is a multiple of four. */
  readFrom(blob: Address, start: number): string | Uint8Array {
    return this.decoder.ofTail(blob, start);
  }

  /** As `decode`, within an attempt that may have to be repeated. */
  decodeOnce(): unknown {
    return this.boxed && isBlob(this.loaded[0]) ? this.decoded.of(this.loaded[0]) : this.decode();
  }

  private matchesBlob(blob: Address): boolean {
    return matchesBlob(this.lease.words, blob, this.staged, this.length);
  }
}
