/** Strings to and from the UTF-8 in which pages hold them. */
import { readLatin1 } from '@threadhash/collection';
import type { Address } from '@threadhash/shared-mem';
import type { Kernel } from '../bridge/kernel';
import { NO_LABEL } from '../bridge/layout';

/** From this many characters on, the runtime's own encoder is worth the cost of calling it. */
const NATIVE_FROM = 24;
/** The writers may go so many bytes past their limit. */
export const OVERRUN_BYTES = 4;

const HIGH_SURROGATES = 0xd800;
const LOW_SURROGATES = 0xdc00;
const SURROGATES_END = 0xe000;
const ASTRAL = 0x10000;

/** Writes text that is ASCII, and says whether it was. Otherwise it leaves rubbish. */
type AsciiWriter = (text: string, bytes: Uint8Array, start: number) => boolean;

/** The method behind Buffer's `write`. Text is ASCII if it takes a byte for each character. */
function byBuffer(): AsciiWriter {
  type Write = (this: Uint8Array, text: string, start: number, most: number) => number;
  // Through globalThis, so that a bundler sees no reason to add its own Buffer.
  const { Buffer } = globalThis as unknown as { Buffer: { prototype: { utf8Write: Write } } };
  const { utf8Write } = Buffer.prototype;
  return (text, bytes, start) =>
    utf8Write.call(bytes, text, start, text.length + OVERRUN_BYTES) === text.length;
}

function chooseWriter(): AsciiWriter | undefined {
  try {
    const write = byBuffer();
    const bytes = new Uint8Array(new SharedArrayBuffer(16), 4);
    return write('a', bytes, 1) && bytes[1] === 0x61 && !write('é', bytes, 0) ? write : undefined;
  } catch {
    return undefined;
  }
}

const writeNatively = /* @__PURE__ */ chooseWriter();

/** Packs four characters to a word. False if any is not ASCII. */
function packAscii(text: string, words: Int32Array, start: Address): boolean {
  const { length } = text;
  let all = 0;
  let word = 0;
  let at = start;
  for (let index = 0; index < length; index++) {
    const code = text.charCodeAt(index);
    all |= code;
    // A shift counts modulo 32, which picks the place within the word.
    word |= code << (index << 3);
    if ((index & 3) === 3) {
      words[at++] = word;
      word = 0;
    }
  }
  words[at] = word;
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
    length < NATIVE_FROM || writeNatively === undefined
      ? packAscii(text, kernel.words, at)
      : writeNatively(text, kernel.bytes, at << 2);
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
  const start = 4 * at;
  return (all & 0x80808080 ? readUtf8 : readLatin1)(bytes, start, start + length);
}
