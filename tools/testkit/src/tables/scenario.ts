import type { Call, KeyCall } from './calls';
import type { ShapeName } from './shapes';

export type Event = 'growth' | 'shrinking' | 'arena growth' | 'a full arena';

export interface Script {
  /** Made one at a time, before the threads start. */
  setup: KeyCall[];
  /** The calls of each thread. Thread 0 is the one that is stalled or killed. */
  threads: Call[][];
  /** Explore the taking and returning of each thread's lease too. */
  cold?: boolean;
  /** Every thread makes a lookup before any starts, so that it has a cache to go stale. */
  primed?: boolean;
  /** Stall and kill thread 0 at every step, whatever the budget. */
  everyStep?: boolean;
  /** Fills the arena after the set-up, but for so many bytes. Calls may then run out of memory. */
  room?: number;
  /** What a kill may strand beyond the table's `strandedBytes`, for a call with a large value. */
  valueBytes?: number;
}

/** Fits a scenario to a table, whatever its thresholds. */
export interface Sizes {
  /** A number of keys that makes an empty table grow twice, or a few if it never does. */
  span: number;
  /** With `reaches`: the least `burst` from 1, and then `n` from 0, that make the event happen. */
  n: number;
  burst: number;
  /** The `seed` option of the table, for a script that picks keys by their hashes. */
  seed: number;
}

export interface Scenario {
  name: string;
  /** Default: all. */
  shapes?: ShapeName[];
  /** What the calls of thread 0 must cause. The kit searches for sizes with which they do. */
  reaches?: Event;
  script(sizes: Sizes): Script;
}
