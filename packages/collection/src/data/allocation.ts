import { type Lease, PAYLOAD, type Pointer } from '@threadhash/shared-mem';
import { LONG_BLOB_WORDS, STAMP_WORDS, stampBlob } from './blob-memo';

/**
 * A new blob of the first `length` staged words. They are written plainly, as no other thread knows
 * of the blob until an engine publishes it.
 * @throws OutOfMemoryError
 */
export function allocateBlob(lease: Lease, staged: Int32Array, length: number): Pointer {
  if (length >= LONG_BLOB_WORDS) return allocateLongBlob(lease, staged.subarray(0, length));
  const blob = lease.allocate(PAYLOAD + length);
  const { words } = lease;
  for (let index = 0; index < length; index++) words[blob + PAYLOAD + index] = staged[index];
  return blob;
}

function allocateLongBlob(lease: Lease, payload: Int32Array): Pointer {
  const blob = lease.allocate(PAYLOAD + payload.length + STAMP_WORDS);
  lease.guard(blob);
  lease.words.set(payload, blob + PAYLOAD);
  stampBlob(lease, blob);
  lease.unguard(blob);
  return blob;
}
