import { availableParallelism, cpus, totalmem } from 'node:os';

export const THROUGHPUT = 'million operations a second';
export const MICROSECONDS = 'microseconds';
export const BYTES = 'bytes a key';
export const LONGEST = 'longest';
export const NO_BASELINE = 'the baseline: needs --baseline DIR';

/** A page of the docs: the jobs that people have, or the papers' experiments. */
export type Page = 'jobs' | 'papers';

/** Figures that share a plot, and a region of a page. */
export interface Section {
  id: string;
  page: Page;
  title: string;
  /** What the steps of its sweeps are steps of. */
  axis?: string;
}

/** Whose a way of doing a job is. A `baseline` is a table of the checkout that --baseline names. */
export type Origin = 'threadhash' | 'JavaScript' | 'C++' | 'baseline';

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
  /** Only the figures of jobs have these. The others of a job are compared with its reference. */
  origin?: Origin;
  reference?: boolean;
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
  suites: Section[];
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

function quantile(samples: number[], share: number): number {
  const sorted = samples.toSorted((a, b) => a - b);
  const at = share * (sorted.length - 1);
  const below = sorted[Math.floor(at)];
  return below + (sorted[Math.ceil(at)] - below) * (at % 1);
}

export const median = (samples: number[]): number => quantile(samples, 1 / 2);

/** The range that holds the middle half of the samples. */
export const middleHalf = (samples: number[]): [low: number, high: number] => [
  quantile(samples, 1 / 4),
  quantile(samples, 3 / 4),
];

/** One figure over another, round by round, which cancels much of a machine's drift in speed. */
export const ratiosOf = (over: Figure, under: Figure): number[] =>
  over.samples.map((sample, round) => sample / under.samples[round]);

export const distinct = <T>(values: T[]): T[] => [...new Set(values)];
