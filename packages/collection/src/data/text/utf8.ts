/** Turns UTF-8 into the words that its string would pack to, without making the string. */
import { DATA } from './pack';

export const INVALID = -1;

/** By the number of continuation bytes: the lowest code point that needs so many. */
const LOWEST = [0, 0x80, 0x800, 0x10000];
const HIGHEST = 0x10ffff;
const HIGH_SURROGATES = 0xd800;
const LOW_SURROGATES = 0xdc00;
const SURROGATES_END = 0xe000;

function putUnit(out: Int32Array, index: number, unit: number): void {
  if (index & 1) out[DATA + (index >> 1)] |= unit << 16;
  else out[DATA + (index >> 1)] = unit;
}

/**
 * Packs the text as `packUtf16` would, and returns its length, which is at most that of the bytes.
 * INVALID for a sequence that is cut short, overlong, a surrogate or beyond Unicode.
 */
export function utf8ToUtf16(
  bytes: Uint8Array,
  start: number,
  end: number,
  out: Int32Array,
): number {
  let length = 0;
  for (let at = start; at < end; ) {
    let code = bytes[at++];
    if (code >= 0x80) {
      // The ones that lead the first byte count the bytes of the sequence.
      const following = Math.clz32(~(code << 24)) - 1;
      if (following < 1 || following > 3 || at + following > end) return INVALID;
      code &= 0x3f >> following;
      for (const last = at + following; at < last; ) {
        const next = bytes[at++];
        if ((next & 0xc0) !== 0x80) return INVALID;
        code = (code << 6) | (next & 0x3f);
      }
      if (code < LOWEST[following] || code > HIGHEST) return INVALID;
      if (code >= HIGH_SURROGATES && code < SURROGATES_END) return INVALID;
      if (code > 0xffff) {
        putUnit(out, length++, HIGH_SURROGATES + ((code - 0x10000) >> 10));
        code = LOW_SURROGATES + (code & 0x3ff);
      }
    }
    putUnit(out, length++, code);
  }
  return length;
}

/** Repacks UTF-16 in place as `packLatin1` would. False, with no change, if it does not fit. */
export function narrowToLatin1(out: Int32Array, length: number): boolean {
  const end = DATA + ((length + 1) >> 1);
  for (let at = DATA; at < end; at++) {
    if (out[at] & 0xff00ff00) return false;
  }
  const narrow = (units: number): number => (units | (units >>> 8)) & 0xffff;
  for (let from = DATA, to = DATA; from < end; from += 2) {
    out[to++] = narrow(out[from]) | (from + 1 < end ? narrow(out[from + 1]) << 16 : 0);
  }
  return true;
}
