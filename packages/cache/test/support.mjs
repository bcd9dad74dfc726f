import { deepStrictEqual, ok } from 'node:assert';
import { openParts } from '../dist/index.js';

export const FULL = Boolean(process.env.THREADHASH_FULL);
export const SEED = Number(process.env.THREADHASH_SEED ?? 1);

export const range = (length, first = 0) => Array.from({ length }, (_, index) => first + index);

/** Numbers from 0 up to 1, by Marsaglia's xorshift. */
export function randomFrom(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** What the parts of a cache at rest hold, each counted one by one. */
export function census(cache) {
  const { store } = openParts(cache.handle, {});
  const { frames, totals } = store;
  const used = range(frames.length).filter((frame) => frames.peek(frame) & 1);
  return {
    records: [...store.entries.keys()].length,
    frames: used.length,
    total: totals.count,
    bytes: used.reduce((sum, frame) => sum + frames.sizeOf(frame), 0),
    totalBytes: totals.bytes,
  };
}

/** With no thread killed, nothing is left over, and the bounds hold exactly. */
export function assertTidy(cache) {
  const { maxEntries, maxSize } = cache.handle.settings;
  const { records, frames, total, bytes, totalBytes } = census(cache);
  deepStrictEqual({ frames, total }, { frames: records, total: records });
  ok(records <= maxEntries, `${records} entries`);
  ok(bytes <= maxSize, `${bytes} bytes`);
  if (maxSize !== Infinity) deepStrictEqual(totalBytes, bytes);
}
