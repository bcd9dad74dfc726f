import { availableParallelism, cpus, totalmem } from 'node:os';
import { percentile } from './latency';
import type { Pauses, Tally, Workload } from './workload';

export const THROUGHPUT = 'million operations a second';
export const MICROSECONDS = 'microseconds';
const BYTES = 'bytes a key';
export const LONGEST = 'longest';

/** One subject on one workload with one number of threads. */
export interface Point {
  workload: string;
  subject: string;
  threads: number;
}

export interface Figure extends Point {
  suite: string;
  title: string;
  step?: string;
  unit: string;
  /** Which of several figures of one point this is. */
  statistic?: string;
  /** What a threadhash table gave as its capacity afterwards. */
  capacity?: number;
  median: number;
  samples: number[];
}

export interface Results {
  command: string;
  date: string;
  machine: ReturnType<typeof describeMachine>;
  /** The workloads were shrunk, so the figures mean nothing. */
  smoke: boolean;
  seconds: number;
  suites: { id: string; title: string; axis?: string }[];
  figures: Figure[];
  skipped: string[];
  failures: string[];
}

export function describeMachine() {
  return {
    processor: cpus()[0]?.model.trim() ?? 'unknown processor',
    cores: availableParallelism(),
    gibibytes: Math.round(totalmem() / 2 ** 30),
    system: `${process.platform} ${process.arch}`,
    node: process.versions.node,
  };
}

export function median(samples: number[]): number {
  const sorted = samples.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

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
