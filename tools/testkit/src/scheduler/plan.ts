/** Decides a whole run: the same program under the same plan takes the same steps. */
export interface Plan {
  /**
   * At each of these decisions, run this thread. At any other, the running thread goes on for as
   * long as it can, and then the next one in order takes over.
   */
  switches?: [decision: number, thread: number][];
  /** Preempts at about one point in `period`. */
  random?: { seed: number; period: number };
  /**
   * Stops thread 0 at its scheduling point number `at`. After a stall it resumes once no other
   * thread can run. After a kill it never does.
   */
  stop?: { at: number; fate: 'stall' | 'kill' };
  /** This thread starts only after the kill. */
  afterKill?: number;
  /** After each of its first so many calls, thread 0 waits until every other has called `pass`. */
  harass?: number;
}

/** What a program can ask of the scheduler. */
export interface ScheduledThread {
  readonly index: number;
  /** The `threadId()` of each thread of the run. */
  readonly threadIds: number[];
  /** Delivered with the outcome, even if the thread is killed. */
  readonly log: unknown[];
  /** Ticks a clock that all the threads share. */
  now(): number;
  /** Runs set-up code without preemption, though it can still block. */
  quietly<T>(action: () => T): T;
  /** Lets the next thread run. Returns whether thread 0 is still to be harassed. */
  pass(): boolean;
}

/** An exported function `(input, thread) => void`, to be run once for each input, in parallel. */
export interface Program {
  /** Its URL. The module may export `prepare(input)`, which is awaited before the thread starts. */
  module: string;
  name: string;
  inputs: unknown[];
  /** Whether threads may wait for each other. If not, waiting or endless spinning fails the run. */
  blocks?: boolean;
  /** The run fails after so many `Atomics` calls. */
  maxCalls?: number;
}

interface TracedCall {
  /** Position among the calls of all threads. */
  order: number;
  thread: number;
  text: string;
}

export interface ThreadReport {
  log: unknown[];
  /** Scheduling points reached. */
  points: number;
  /** `Atomics` calls made outside `quietly`. */
  calls: number;
  killed: boolean;
  error?: string;
  trace: TracedCall[];
}

export interface Outcome {
  threads: ThreadReport[];
  /** For each decision, a bit for each other thread that could have run, and `UNFORCED`. */
  alternatives: Uint8Array;
  /** For each preemption that was possible, the address of the call beside it. */
  addresses: Int32Array;
  calls: number;
  handovers: number;
}

/** Marks a decision at which the running thread could have gone on: a switch is a preemption. */
export const UNFORCED = 0x80;
export const MAX_THREADS = 7;
