/**
 * A string key of up to eleven Latin-1 characters needs no blob, and so no third cache miss. Its
 * bytes lie in three words, the first character lowest:
 *
 *   | bytes 0 to 3 |  bytes 4 to 7  | bytes 8 to 10, length, tag 1 |
 *    head: the hash  tail: the entry's  the entry's reference
 *    stands for it   third word
 */
import { spell } from './spell';

export const LONGEST_SHORT_TEXT = 11;
const BYTES_SHIFT = 8;
const LENGTH_SHIFT = 2;
const LENGTH_MASK = 15;
const NOT_A_BLOB = 1;

/** What was packed last. */
export const shortText = { head: 0, tail: 0, reference: 0 };

function keep(length: number, head: number, tail: number, rest: number): void {
  shortText.head = head;
  shortText.tail = tail;
  shortText.reference = (rest << BYTES_SHIFT) | (length << LENGTH_SHIFT) | NOT_A_BLOB;
}

/** False if the text is too long or too wide. */
export function packShortText(text: string): boolean {
  const { length } = text;
  if (length > LONGEST_SHORT_TEXT) return false;
  let head = 0;
  let tail = 0;
  let rest = 0;
  for (let index = length - 1; index >= 0; index--) {
    const code = text.charCodeAt(index);
    if (code > 0xff) return false;
    rest = (rest << 8) | (tail >>> 24);
    tail = (tail << 8) | (head >>> 24);
    head = (head << 8) | code;
  }
  keep(length, head, tail, rest);
  return true;
}

/** Likewise for short Latin-1 text that is already packed as a blob's data, from word `data` on. */
export function repackShortText(words: Int32Array, data: number, length: number): void {
  keep(
    length,
    length > 0 ? words[data] : 0,
    length > 4 ? words[data + 1] : 0,
    length > 8 ? words[data + 2] : 0,
  );
}

export function unpackShortText(head: number, tail: number, reference: number): string {
  return spell((reference >> LENGTH_SHIFT) & LENGTH_MASK, head, tail, reference >>> BYTES_SHIFT, 0);
}
