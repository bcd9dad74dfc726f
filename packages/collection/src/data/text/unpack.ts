/** Makes strings of text that lies in shared memory, and that does not change meanwhile. */
import type { Address } from '@threadhash/shared-mem';
import { nativeText } from './native';
import { MOST_SPELLED, spell } from './spell';

/** From this many code units on, a native read of UTF-16 beats `fromCharCode`. */
const NATIVE_UTF16_FROM = 16;
/** Few enough to pass as arguments. */
const CHUNK = 4096;

/** The text that `packLatin1` packed from word `data` on. `bytes` is a view of `words`. */
export function unpackLatin1(
  words: Int32Array,
  bytes: Uint8Array,
  data: Address,
  length: number,
): string {
  if (length > MOST_SPELLED) {
    const start = data * Int32Array.BYTES_PER_ELEMENT;
    const text = nativeText.readLatin1(bytes, start, start + length);
    return text ?? unpackCodes(words, data, length, false);
  }
  return spell(
    length,
    length > 0 ? words[data] : 0,
    length > 4 ? words[data + 1] : 0,
    length > 8 ? words[data + 2] : 0,
    length > 12 ? words[data + 3] : 0,
  );
}

/** Likewise for `packUtf16`. */
export function unpackUtf16(
  words: Int32Array,
  bytes: Uint8Array,
  data: Address,
  length: number,
): string {
  const start = data * Int32Array.BYTES_PER_ELEMENT;
  const text =
    length < NATIVE_UTF16_FROM ? undefined : nativeText.readUtf16(bytes, start, start + 2 * length);
  return text ?? unpackCodes(words, data, length, true);
}

function unpackCodes(words: Int32Array, data: Address, length: number, wide: boolean): string {
  const perWordShift = wide ? 1 : 2;
  const bitsShift = wide ? 4 : 3;
  const mask = wide ? 0xffff : 0xff;
  let text = '';
  for (let start = 0; start < length; start += CHUNK) {
    const codes = new Array<number>(Math.min(length - start, CHUNK));
    for (let index = 0; index < codes.length; index++) {
      // A shift counts modulo 32, which picks the place within the word.
      codes[index] =
        (words[data + ((start + index) >> perWordShift)] >>> (index << bitsShift)) & mask;
    }
    text += String.fromCharCode.apply(null, codes);
  }
  return text;
}
