import { BYTES, LONGEST, MICROSECONDS, THROUGHPUT } from '../results';
import { percentile } from './latency';
import type { Pauses, Tally, Workload } from './workload';

export const total = (
  tallies: Tally[],
  field: 'operations' | 'lookups' | 'hits' | 'added' | 'removed',
) => tallies.reduce((sum, tally) => sum + tally[field], 0);

export interface Reading {
  unit: string;
  statistic?: string;
  value: number;
}

/** What one trial measured. */
export function readingsOf({ style }: Workload, tallies: Tally[]): Reading[] {
  if (style === 'bytes') return [{ unit: BYTES, value: tallies[0].bytesPerKey ?? NaN }];
  if (style === 'latency') {
    const pauses = tallies.map((tally) => tally.pauses as Pauses);
    const longest = 1000 * Math.max(...pauses.map(({ longestMs }) => longestMs));
    return Object.entries({
      '99%': Math.min(percentile(pauses, 0.99), longest),
      '99.99%': Math.min(percentile(pauses, 0.9999), longest),
      [LONGEST]: longest,
    }).map(([statistic, value]) => ({ unit: MICROSECONDS, statistic, value }));
  }
  const ms = Math.max(...tallies.map(({ end }) => end)) - tallies[0].start;
  return [{ unit: THROUGHPUT, value: total(tallies, 'operations') / ms / 1000 }];
}
