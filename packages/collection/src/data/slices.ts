/** Keys that lie in one buffer, for the bulk methods. */
import { describe } from '@threadhash/shared-mem';
import { isBytes } from './blob';

type Offsets = Int32Array | Uint32Array;

/** Key `i` is `bytes[starts[i] … ends[i])`. The arrays are not copied. Made by `slices`. */
export class Slices {
  readonly bytes: Uint8Array;
  readonly starts: Offsets;
  readonly ends: Offsets;
  /** The number of keys. */
  readonly length: number;

  constructor(bytes: Uint8Array, starts: Offsets, ends?: Offsets) {
    if (!isBytes(bytes)) {
      throw new TypeError(`The bytes of slices must be a Uint8Array, but got ${describe(bytes)}.`);
    }
    checkOffsets('starts', starts);
    if (ends !== undefined) {
      checkOffsets('ends', ends);
      if (ends.length !== starts.length) {
        throw new RangeError(`slices got ${starts.length} starts, but ${ends.length} ends.`);
      }
    }
    this.bytes = bytes;
    this.starts = starts;
    this.ends = ends ?? starts.subarray(1);
    this.length = this.ends.length;
  }
}

/**
 * Names keys that lie in one buffer, for any bulk method. Key `i` is `bytes[starts[i] … ends[i])`:
 * UTF-8 text in a table of 'string' or 'primitive' keys, and those bytes in one of 'bytes' keys.
 * Without `ends`, each key ends where the next starts, and `starts` has one more element.
 */
export function slices(bytes: Uint8Array, starts: Offsets, ends?: Offsets): Slices {
  return new Slices(bytes, starts, ends);
}

function checkOffsets(name: string, offsets: unknown): void {
  const type = ArrayBuffer.isView(offsets) && (offsets as Offsets)[Symbol.toStringTag];
  if (type === 'Int32Array' || type === 'Uint32Array') return;
  throw new TypeError(
    `The ${name} of slices must be an Int32Array or a Uint32Array, ` +
      `but got ${type ? `a ${type}` : describe(offsets)}.`,
  );
}

/** Goes by shape, so that slices may come from another copy of this package, or in a message. */
export function asSlices(given: object): Slices | undefined {
  if (given instanceof Slices) return given;
  if (!('bytes' in given && 'starts' in given && 'ends' in given)) return undefined;
  const { bytes, starts, ends } = given as Slices;
  const endsAtNext = starts?.length === ends?.length + 1;
  return new Slices(bytes, endsAtNext ? starts.subarray(0, -1) : starts, ends);
}

export function isInRange({ bytes }: Slices, start: number, end: number): boolean {
  return start >= 0 && start <= end && end <= bytes.length;
}

export function rangeErrorFor({ bytes, starts, ends }: Slices, index: number): RangeError {
  return new RangeError(
    `Slice ${index} runs from ${starts[index]} to ${ends[index]}, ` +
      `which is not a range within ${bytes.length} bytes.`,
  );
}

/** A view of key `index`. */
export function bytesAt(keys: Slices, index: number): Uint8Array {
  const start = keys.starts[index];
  const end = keys.ends[index];
  if (!isInRange(keys, start, end)) throw rangeErrorFor(keys, index);
  return keys.bytes.subarray(start, end);
}
