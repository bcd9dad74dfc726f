import type { Address } from '@threadhash/shared-mem';

/** For a few words, a loop is much faster than a call to `copyWithin`. */
export function copyWords(
  words: Int32Array,
  target: Address,
  source: Address,
  count: number,
): void {
  for (let index = 0; index < count; index++) words[target + index] = words[source + index];
}
