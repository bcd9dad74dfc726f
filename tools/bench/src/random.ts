export const GOLDEN = 0x9e3779b1 | 0;

/** Marsaglia's xorshift. The C++ driver draws the same numbers. */
export function nextRandom(state: number): number {
  const a = state ^ (state << 13);
  const b = a ^ (a >>> 17);
  return b ^ (b << 5);
}

/** Scatters like a random function, but maps no two integers to one. */
export function scatter(key: number): number {
  const a = Math.imul(key ^ (key >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}
