// The loops that the jobs on maps time.
import type { Key, Library, Table } from './entrants';
import type { Clock } from './job';
import { BATCH, batchesOf, type Feed } from './keys';

export const COUNTS = { key: 'string', value: 'int32' };

/** Makes the keys for some draws, and then times what is done with them. Returns any sum. */
export type Step = (map: Table, feed: Feed, ids: Int32Array, clock: Clock) => number;

const stepOf =
  (loop: (map: Table, keys: Key[]) => number): Step =>
  (map, feed, ids, clock) => {
    const keys = feed.keys(ids);
    clock.start();
    const sum = loop(map, keys);
    clock.stop(keys.length);
    return sum;
  };

export const getEach = stepOf((map, keys) => {
  let sum = 0;
  for (let i = 0; i < keys.length; i++) sum += map.get(keys[i]) as number;
  return sum;
});

export const setEach = stepOf((map, keys) => {
  for (let i = 0; i < keys.length; i++) map.set(keys[i], 1);
  return 0;
});

export const incrementEach = stepOf((map, keys) => {
  for (let i = 0; i < keys.length; i++) map.increment(keys[i]);
  return 0;
});

export function incrementSlices({ slices }: Library, width: number): Step {
  const starts = Int32Array.from({ length: BATCH + 1 }, (_, i) => i * width);
  return (map, feed, ids, clock) => {
    const packed = feed.pack(ids);
    clock.start();
    for (const { buffer, byteOffset, byteLength } of batchesOf(packed, (BATCH * width) / 4)) {
      const bytes = new Uint8Array(buffer, byteOffset, byteLength);
      map.incrementMany(slices?.(bytes, starts.subarray(0, byteLength / width + 1)));
    }
    clock.stop(ids.length);
    return 0;
  };
}

/** Unlike a plain sum, a sum of squares changes if a count goes to the wrong key. */
export const square = (count: number): number => count * count;

export function sumOver(values: Iterable<Key>, term = (value: number) => value): number {
  let sum = 0;
  for (const value of values) sum += term(value as number);
  return sum;
}
