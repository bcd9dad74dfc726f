import type { EntryFormat } from '@threadhash/collection';

/** What the smallest blobs take. */
const BLOB_BYTES = 16;
/** The rest of `maxBytes` goes to the arena's own records and its reserve. */
const USABLE = 0.85;

/** The least memory that so many entries need. */
export function bytesFor(entries: number, format: EntryFormat, maxLoad: number): number {
  return (entries * (format.width + 1) * Int32Array.BYTES_PER_ELEMENT) / maxLoad;
}

/** A `capacity` that could never be filled is cut down, so that its slots do not crowd out blobs. */
export function affordable(
  capacity: number,
  format: EntryFormat,
  maxLoad: number,
  maxBytes: number,
): number {
  const blobs = Number(format.keyBoxed) + Number(format.valueBoxed);
  const most = (USABLE * maxBytes) / (bytesFor(1, format, maxLoad) + blobs * BLOB_BYTES);
  return capacity <= most ? capacity : Math.floor(most / 4);
}
