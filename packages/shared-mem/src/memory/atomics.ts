import type { Address } from './pointer';

/** An atomic maximum. Each retry finds the word nearer to `value`. Returns what it then holds. */
export function raise(words: Int32Array, at: Address, value: number): number {
  let seen = Atomics.load(words, at);
  while (seen < value) {
    const found = Atomics.compareExchange(words, at, seen, value);
    seen = found === seen ? value : found;
  }
  return seen;
}

/** Puts `item`, whose link is at offset `link`, at the head of a list that only grows. */
export function prepend(words: Int32Array, head: Address, item: Address, link: number): void {
  let first: Address;
  do {
    first = Atomics.load(words, head);
    words[item + link] = first;
  } while (Atomics.compareExchange(words, head, first, item) !== first);
}
