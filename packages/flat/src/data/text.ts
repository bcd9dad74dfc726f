/** Strings to and from the UTF-8 in which pages hold them. */
import { unpackLatin1 } from '@threadhash/collection';
import type { Address } from '@threadhash/shared-mem';
import type { Kernel } from '../bridge/kernel';
import { KEY, NO_LABEL } from '../bridge/layout';

/** From this many characters on, the runtime's own encoder is worth the cost of calling it. */
const NATIVE_FROM = 28;
/** The writers may go so many bytes past their limit. */
export const OVERRUN_BYTES = 4;

const HIGH_SURROGATES = 0xd800;
const LOW_SURROGATES = 0xdc00;
const SURROGATES_END = 0xe000;
const ASTRAL = 0x10000;

/** Undefined where there is none, or it does not write to shared memory. */
function findEncoder(): TextEncoder | undefined {
  try {
    const encoder = new TextEncoder();
    encoder.encodeInto('a', new Uint8Array(new SharedArrayBuffer(1)));
    return encoder;
  } catch {
    return undefined;
  }
}

const encoder = /* @__PURE__ */ findEncoder();

/** Whether the text was ASCII, and fitted. If not, the target holds rubbish. */
export function writeAscii(text: string, target: Uint8Array): boolean {
  if (encoder === undefined) return false;
  const { read, written } = encoder.encodeInto(text, target);
  return read === text.length && written === read;
}

/** Packs four characters to a word. False if any is not ASCII. */
function packAscii(text: string, words: Int32Array, start: Address): boolean {
  const { length } = text;
  let all = 0;
  let at = start;
  let index = 0;
  for (; index + 3 < length; index += 4) {
    const a = text.charCodeAt(index);
    const b = text.charCodeAt(index + 1);
    const c = text.charCodeAt(index + 2);
    const d = text.charCodeAt(index + 3);
    all |= a | b | c | d;
    words[at++] = a | (b << 8) | (c << 16) | (d << 24);
  }
  let last = 0;
  for (; index < length; index++) {
    const code = text.charCodeAt(index);
    all |= code;
    // A shift counts modulo 32, which picks the place within the word.
    last |= code << (index << 3);
  }
  words[at] = last;
  return all < 0x80;
}

function writeUtf8(text: string, bytes: Uint8Array, start: number, limit: number): number {
  let at = start;
  for (let index = 0; index < text.length; index++) {
    const code = text.codePointAt(index) as number;
    if (code < 0x80) bytes[at++] = code;
    else {
      if (code >= HIGH_SURROGATES && code < SURROGATES_END) return NO_LABEL;
      if (code >= ASTRAL) index++;
      let following = code < 0x800 ? 1 : code < ASTRAL ? 2 : 3;
      bytes[at++] = (0xff80 >> following) | (code >> (6 * following));
      while (following-- > 0) bytes[at++] = 0x80 | ((code >> (6 * following)) & 0x3f);
    }
    if (at - start > limit) return NO_LABEL;
  }
  return at - start;
}

/**
 * Writes the text into the scratch space at word `at`, and returns its length in bytes. NO_LABEL if
 * that is over the limit, or if it has a lone surrogate, which UTF-8 cannot spell.
 */
export function writeText(text: string, kernel: Kernel, at: Address, limit: number): number {
  const { length } = text;
  if (length > limit) return NO_LABEL;
  const isAscii =
    length >= NATIVE_FROM && at === KEY && encoder !== undefined
      ? writeAscii(text, kernel.keyBytes)
      : packAscii(text, kernel.words, at);
  return isAscii ? length : writeUtf8(text, kernel.bytes, at << 2, limit);
}

function readUtf8(bytes: Uint8Array, start: number, end: number): string {
  const units: number[] = [];
  for (let at = start; at < end; ) {
    let code = bytes[at++];
    if (code >= 0x80) {
      const following = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
      code &= 0x3f >> following;
      for (const last = at + following; at < last; at++) code = (code << 6) | (bytes[at] & 0x3f);
    }
    if (code < ASTRAL) units.push(code);
    else units.push(HIGH_SURROGATES + ((code - ASTRAL) >> 10), LOW_SURROGATES + (code & 0x3ff));
  }
  return String.fromCharCode(...units);
}

/** The string of the well-formed UTF-8 at word `at`. `bytes` is a view of `words`. */
export function readText(
  words: Int32Array,
  bytes: Uint8Array,
  at: Address,
  length: number,
): string {
  const last = at + (length >> 2);
  // What follows a key in its last word is rubbish.
  let all = length & 3 ? words[last] << (-length << 3) : 0;
  for (let index = at; index < last; index++) all |= words[index];
  if ((all & 0x80808080) === 0) return unpackLatin1(words, bytes, at, length);
  return readUtf8(bytes, 4 * at, 4 * at + length);
}
