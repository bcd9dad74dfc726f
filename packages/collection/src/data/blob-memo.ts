/**
 * Keeps what a call has worked out from long blobs. A retry that read the blob again would take as
 * long as the attempt that failed, and lose to every short write nearby for as long as those went on.
 *
 * Between attempts the blob may be freed and its address reused, so a long blob ends in a stamp:
 *
 *   | header | label | data … | its maker's slot | that slot's count of stamps |
 */
import { type Lease, PAYLOAD, type Pointer } from '@threadhash/shared-mem';

/** From here on, a blob takes long enough to copy or read for a kill or a rival to land in it. */
export const LONG_BLOB_WORDS = 64;
export const STAMP_WORDS = 2;

/** Fills the last words of a long blob, before it is published. */
export function stampBlob(lease: Lease, blob: Pointer): void {
  const stamp = blob + lease.lengthOf(blob) - STAMP_WORDS;
  lease.words[stamp] = lease.slot;
  lease.words[stamp + 1] = lease.nextSerial();
}

interface Reading<T> {
  readonly blob: Pointer;
  readonly slot: number;
  readonly serial: number;
  readonly result: T;
}

export class BlobMemo<T> {
  private last: Reading<T> | undefined = undefined;
  private earlier: Map<Pointer, Reading<T>> | undefined = undefined;

  /** @param keeps 'all' suits small results: keys that share a hash are each read in every attempt. */
  constructor(
    private readonly lease: Lease,
    private readonly keeps: 'last' | 'all',
    private readonly read: (blob: Pointer) => T,
  ) {}

  /** What `read` gives for a protected blob. Reads it unless it is a long one whose result is kept. */
  of(blob: Pointer): T {
    const length = this.lease.lengthOf(blob);
    if (length < PAYLOAD + LONG_BLOB_WORDS) return this.read(blob);
    const { words } = this.lease;
    const slot = words[blob + length - STAMP_WORDS];
    const serial = words[blob + length - STAMP_WORDS + 1];
    const { last } = this;
    const known = last?.blob === blob ? last : this.earlier?.get(blob);
    if (known?.slot === slot && known.serial === serial) return known.result;
    if (last !== undefined && this.keeps === 'all') {
      this.earlier ??= new Map();
      this.earlier.set(last.blob, last);
    }
    this.last = { blob, slot, serial, result: this.read(blob) };
    return this.last.result;
  }

  forget(): void {
    this.last = undefined;
    this.earlier = undefined;
  }
}
