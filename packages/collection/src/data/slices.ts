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

/** A view of key `index`. */
export function bytesAt({ bytes, starts, ends }: Slices, index: number): Uint8Array {
  const start = starts[index];
  const end = ends[index];
  if (start >= 0 && start <= end && end <= bytes.length) return bytes.subarray(start, end);
  throw new RangeError(
    `Slice ${index} runs from ${start} to ${end}, which is not a range within ${bytes.length} bytes.`,
  );
}

let decoder: TextDecoder | undefined;

/** The string that key `index` spells. Undefined if it is not UTF-8. */
export function textAt(keys: Slices, index: number): string | undefined {
  // Copied, as browsers do not decode shared memory.
  const copy = new Uint8Array(bytesAt(keys, index));
  decoder ??= new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  try {
    return decoder.decode(copy);
  } catch (error) {
    if ((error as Error).name === 'TypeError') return undefined;
    throw error;
  }
}
