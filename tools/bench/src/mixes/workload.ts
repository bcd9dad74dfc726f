/** A table as it stands when timing starts. */
export interface Shape {
  key: 'int32' | 'string' | 'number';
  /** How many different keys the operations draw from. */
  range: number;
  /** How many of them are present. */
  filled: number;
  capacity?: number;
  maxLoad?: number;
  /** Only the table holds its string keys, so that they count towards its memory. */
  unlisted?: boolean;
}

export interface Workload {
  id: string;
  title: string;
  /** Where it lies in a sweep. Workloads of one title then share a table and a plot. */
  step?: string;
  /**
   * calls: one after another. await: an `await` after each. bulk: `hasMany`.
   * latency: inserts, each one timed. bytes: no operations, only the memory in use.
   */
  style: 'calls' | 'await' | 'bulk' | 'latency' | 'bytes';
  /** Percentages. Deletes make up the rest. */
  lookups: number;
  adds: number;
  skewed?: boolean;
  /** Steps of arithmetic between operations. */
  think?: number;
  /** Do this many operations on a fresh table, instead of running for a time. */
  operations?: number;
}

/** Workloads that take turns on the same tables. */
export interface Scenario {
  shape: Shape;
  workloads: Workload[];
  /** Default: all the run's thread counts. */
  threads?: number[];
}

/** One timed run of one workload. */
export interface Trial {
  workload: Workload;
  threads: number;
  ms: number;
  seed: number;
}

/** What one thread did in a trial. Times are milliseconds on a clock that the threads share. */
export interface Tally {
  start: number;
  end: number;
  operations: number;
  lookups: number;
  hits: number;
  added: number;
  removed: number;
  pauses?: Pauses;
  bytesPerKey?: number;
}

/** A histogram of the times that single operations took. */
export interface Pauses {
  bins: Int32Array;
  longestMs: number;
}

/** The table at rest. */
export interface Census {
  size: number;
  /** How many keys of the whole range a lookup finds, where that was asked for. */
  found?: number;
  capacity?: number;
}
