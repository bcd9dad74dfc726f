// Finds words in UTF-8 bytes. A word is a run of Unicode letters, marks and digits.
import { isUtf8 } from 'node:buffer';

/** Word `i` is `bytes[starts[i] … ends[i])`. */
export interface Words {
  bytes: Buffer;
  starts: Int32Array;
  ends: Int32Array;
}

const IN_WORD = 1;
/** The character may be spelled another way in the composed form of the text (NFC). */
const UNSTABLE = 2;
const KNOWN = 4;

/** Marks, and the Hangul and Kirat Rai letters that join the letter before them. */
const JOINING = /[\p{M}\u1161-\u11c2\u{16d67}\u{16d68}]/u;
const LAST_CODE_POINT = 0x10ffff;

/** The flags of each code point, filled in when it is first met. */
const kinds = new Uint8Array(LAST_CODE_POINT + 1);

function classify(code: number): number {
  const character = String.fromCodePoint(code);
  const inWord = /[\p{L}\p{M}\p{N}]/u.test(character);
  const unstable = JOINING.test(character) || character.normalize() !== character;
  kinds[code] = KNOWN | (inWord ? IN_WORD : 0) | (unstable ? UNSTABLE : 0);
  return kinds[code];
}

const ASCII_IN_WORD = Uint8Array.from({ length: 0x80 }, (_, code) => classify(code) & IN_WORD);

const isContinuation = (byte: number): boolean => byte >> 6 === 0b10;
const lengthFrom = (lead: number): number => Math.max(1, Math.clz32(~lead << 24));

function kindAt(bytes: Buffer, at: number): number {
  const length = lengthFrom(bytes[at]);
  let code = bytes[at] & (0xff >> length);
  for (let i = 1; i < length; i++) code = (code << 6) | (bytes[at + i] & 0x3f);
  return code >>> 0 > LAST_CODE_POINT ? KNOWN : kinds[code] || classify(code);
}

/** The first place where these bytes can be cut without splitting a word, or -1. */
export function findCut(bytes: Buffer): number {
  let at = 0;
  while (at < 3 && isContinuation(bytes[at])) at++;
  for (; at + lengthFrom(bytes[at]) <= bytes.length; at += lengthFrom(bytes[at])) {
    if ((kindAt(bytes, at) & IN_WORD) === 0) return at;
  }
  return -1;
}

/**
 * Lists where words start and end, by turns. Returns the number of these edges, or -1 on meeting a
 * character that has a `refused` flag.
 */
function findEdges(bytes: Buffer, edges: Int32Array, refused: number): number {
  const { buffer, byteOffset, length } = bytes;
  const view = new DataView(buffer, byteOffset, length);
  // A local name is read once, and a module's at every use.
  const inWord = ASCII_IN_WORD;
  let count = 0;
  let wasInWord = 0;
  // Every place is written, and only an edge is kept: a branch would often be mispredicted.
  for (let at = 0; at < length; at += lengthFrom(bytes[at])) {
    // ASCII goes four bytes at a time, which is several times as fast as one by one.
    for (; at + 4 < length; at += 4) {
      const four = view.getInt32(at, true);
      if (four & 0x80808080) break;
      const a = inWord[four & 0xff];
      const b = inWord[(four >> 8) & 0xff];
      const c = inWord[(four >> 16) & 0xff];
      const d = inWord[four >> 24];
      edges[count] = at;
      count += wasInWord ^ a;
      edges[count] = at + 1;
      count += a ^ b;
      edges[count] = at + 2;
      count += b ^ c;
      edges[count] = at + 3;
      count += c ^ d;
      wasInWord = d;
    }
    const kind = kindAt(bytes, at);
    if (kind & refused) return -1;
    edges[count] = at;
    count += wasInWord ^ (kind & IN_WORD);
    wasInWord = kind & IN_WORD;
  }
  edges[count] = length;
  return count + wasInWord;
}

function unzip(edges: Int32Array, starts: Int32Array, ends: Int32Array): void {
  for (let i = 0; i < starts.length; i++) {
    const start = edges[2 * i];
    const end = edges[2 * i + 1];
    starts[i] = start;
    ends[i] = end;
  }
}

/** Room for the edges, and after them for the same split into starts and ends. */
let scratch = new Int32Array(0);

function wordsOf(bytes: Buffer, refused: number): Words {
  if (scratch.length < 2 * (bytes.length + 1)) scratch = new Int32Array(3 * (bytes.length + 1));
  const edges = findEdges(bytes, scratch, refused);
  if (edges < 0) return wordsOf(Buffer.from(bytes.toString().normalize()), 0);
  const starts = scratch.subarray(edges, 1.5 * edges);
  const ends = scratch.subarray(1.5 * edges, 2 * edges);
  unzip(scratch, starts, ends);
  return { bytes, starts, ends };
}

/** The words of the text's composed form. The result is valid until the next call. */
export function findWords(bytes: Buffer): Words {
  if (!isUtf8(bytes)) throw new Error('not valid UTF-8; if it is text, save it as UTF-8');
  if (bytes.includes(0)) {
    throw new Error('contains NUL: binary data, or UTF-16 or UTF-32 with no byte-order mark');
  }
  return wordsOf(bytes, UNSTABLE);
}
