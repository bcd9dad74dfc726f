/** The hashes of the keys that this thread has lately looked up in vain, in any cache. */

/** Enough for the requests that a thread has open at once, between their `get` and their `set`. */
const REMEMBERED = 1024;
const hashes = /* @__PURE__ */ new Int32Array(REMEMBERED);

export function noteMiss(hash: number): void {
  hashes[hash & (REMEMBERED - 1)] = hash;
}

export const wasMissed = (hash: number): boolean => hashes[hash & (REMEMBERED - 1)] === hash;
