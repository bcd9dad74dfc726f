import { GOLDEN } from '../random';
import type { Table } from './subject';
import type { Pauses, Tally } from './workload';

const BINS_PER_DOUBLING = 8;
const BINS = 40 * BINS_PER_DOUBLING;

/** Inserts this thread's share of `count` different keys, and times each insert. */
export function timeInserts(
  table: Table,
  count: number,
  thread: number,
  threads: number,
  tally: Tally,
): void {
  const bins = new Int32Array(BINS);
  let longestMs = 0;
  for (let i = thread; i < count; i += threads) {
    const key = Math.imul(i, GOLDEN) & (2 ** 30 - 1);
    const before = performance.now();
    const added = table.tryAdd(key);
    const ms = performance.now() - before;
    bins[(Math.log2(1 + ms * 1e6) * BINS_PER_DOUBLING) | 0]++;
    longestMs = Math.max(longestMs, ms);
    tally.added += +added;
    tally.operations++;
  }
  tally.pauses = { bins, longestMs };
}

/** The time in microseconds within which this share of all the threads' operations ended. */
export function percentile(threads: Pauses[], share: number): number {
  const counts = Array.from({ length: BINS }, (_, bin) =>
    threads.reduce((sum, { bins }) => sum + bins[bin], 0),
  );
  let left = share * counts.reduce((sum, count) => sum + count);
  let bin = 0;
  while (left > 0) left -= counts[bin++];
  return 2 ** (bin / BINS_PER_DOUBLING) / 1000;
}
