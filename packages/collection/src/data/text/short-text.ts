/**
 * A string key of up to eleven Latin-1 characters needs no blob, and so no third cache miss. Its
 * bytes are shifted into three words, the last character lowest:
 *
 *   | first 3 bytes, length, tag 1 | next 4 bytes | last 4 bytes |
 *     the entry's reference          its tail       stood for by the hash
 */
import { marvin, permute, unpermute } from '../hash';

const LONGEST = 11;
const BYTES_SHIFT = 8;
const LENGTH_SHIFT = 2;
const LENGTH_MASK = 15;
const NOT_A_BLOB = 1;

const REFERENCE = 0;
const TAIL = 1;
const kept = new Int32Array(2);

/** What `packShortText` made last. */
export const shortText = { reference: 0, tail: 0, hash: 0 };

/** A Feistel step: the two words that the entry keeps mask the third. */
function maskFor(reference: number, tail: number, seed0: number, seed1: number): number {
  kept[REFERENCE] = reference;
  kept[TAIL] = tail;
  return marvin(kept, 0, 2, seed0, seed1);
}

/** False if the text is too long or too wide. */
export function packShortText(text: string, seed0: number, seed1: number): boolean {
  const { length } = text;
  if (length > LONGEST) return false;
  let high = 0;
  let middle = 0;
  let low = 0;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code > 0xff) return false;
    high = (high << 8) | (middle >>> 24);
    middle = (middle << 8) | (low >>> 24);
    low = (low << 8) | code;
  }
  const reference = (high << BYTES_SHIFT) | (length << LENGTH_SHIFT) | NOT_A_BLOB;
  shortText.reference = reference;
  shortText.tail = middle;
  shortText.hash = permute(low ^ maskFor(reference, middle, seed0, seed1), seed0, seed1);
  return true;
}

export function unpackShortText(
  hash: number,
  reference: number,
  tail: number,
  seed0: number,
  seed1: number,
): string {
  const low = unpermute(hash, seed0, seed1) ^ maskFor(reference, tail, seed0, seed1);
  const codes: number[] = [];
  for (let byte = ((reference >> LENGTH_SHIFT) & LENGTH_MASK) - 1; byte >= 0; byte--) {
    const word = byte < 4 ? low : byte < 8 ? tail : reference >>> BYTES_SHIFT;
    codes.push((word >>> (8 * (byte & 3))) & 0xff);
  }
  return String.fromCharCode(...codes);
}
