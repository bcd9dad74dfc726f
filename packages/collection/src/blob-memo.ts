/**
 * Keeps what a call has worked out from one long blob. A retry that read the blob again would take as
 * long as the attempt that failed, and lose to every short write nearby for as long as those went on.
 *
 * Between attempts the blob may be freed and its address reused, so a long blob ends in a stamp:
 *
 *   | header | label | data … | its maker's slot | that slot's count of stamps |
 */
import { type Lease, NULL, PAYLOAD, type Pointer } from '@threadhash/shared-mem';

/** From here on, a blob takes long enough to copy or read for a kill or a rival to land in it. */
export const LONG_BLOB_WORDS = 64;
export const STAMP_WORDS = 2;

/** Fills the last words of a long blob, before it is published. */
export function stampBlob(lease: Lease, blob: Pointer): void {
  const stamp = blob + lease.lengthOf(blob) - STAMP_WORDS;
  lease.words[stamp] = lease.slot;
  lease.words[stamp + 1] = lease.nextSerial();
}

export class BlobMemo<T> {
  private blob: Pointer = NULL;
  private slot = 0;
  private serial = 0;
  private result: T | undefined = undefined;

  constructor(
    private readonly lease: Lease,
    private readonly read: (blob: Pointer) => T,
  ) {}

  /** What `read` gives for a protected blob. Reads it unless it is the long one that was read last. */
  of(blob: Pointer): T {
    const length = this.lease.lengthOf(blob);
    if (length < PAYLOAD + LONG_BLOB_WORDS) return this.read(blob);
    const { words } = this.lease;
    const slot = words[blob + length - STAMP_WORDS];
    const serial = words[blob + length - STAMP_WORDS + 1];
    if (blob !== this.blob || slot !== this.slot || serial !== this.serial) {
      // Named last, so that a call which is cut short leaves no wrong result.
      this.blob = NULL;
      this.result = this.read(blob);
      this.slot = slot;
      this.serial = serial;
      this.blob = blob;
    }
    return this.result as T;
  }

  forget(): void {
    this.blob = NULL;
    this.result = undefined;
  }
}
