/**
 * A job is a fixed piece of work that can be done in several ways. In one pass each way does all
 * of it, cut into turns, and the ways take their turns in rotation:
 *
 *   open A, open B | A0 B0 | B1 A1 | A2 B2 | … | check A, check B
 *
 * A slow spell of the machine thus falls on all of them alike.
 */
import type { Origin } from '../results';
import type { Program } from '../threads/driver';
import type { SectionId } from './sections';

export interface Settings {
  /** Every size is to be divided by this. It is 1 but in a smoke run. */
  divisor: number;
  /** Whether to use other tables and key types first. */
  exercised: boolean;
  /** The root of another built checkout. */
  baseline?: string;
  /** The file or directory whose words are counted. */
  text?: string;
}

/** One thread's place in a job. */
export interface Seat<Input> extends Settings {
  thread: number;
  threads: number;
  turns: number;
  isCold: boolean;
  input: Input;
}

/** Only what lies between `start` and `stop` is timed. Each thread calls them equally often. */
export interface Clock {
  /** Waits for the way's other threads. */
  start(): void;
  stop(items: number): void;
}

/** What one thread of a way does. Any method may return a promise. */
export interface Runner {
  /** Begins a pass. Thread 0 goes first, and the others get what it returned, such as a handle. */
  open?(shared: never): unknown;
  turn(turn: number, clock: Clock): unknown;
  /** Where threads work apart: after the last turn, each but thread 0 packs its result… */
  pack?(): unknown;
  /** …and thread 0 merges those. Both are timed, but the message between them is not. */
  merge?(packed: never): unknown;
  /** Numbers that sum up thread 0's result at the end of a pass. */
  answer(): number[] | Promise<number[]>;
}

interface Named {
  name: string;
  threads: number;
  origin: Origin;
}

export interface ScriptWay<Input> extends Named {
  /** It starts its threads itself, and needs only one runner. */
  selfStarting?: boolean;
  /** Called once in each of the way's own workers. */
  start(seat: Seat<Input>): Runner | Promise<Runner>;
}

export interface NativeWay extends Named {
  program: Program;
}

export type Way<Input = unknown> = ScriptWay<Input> | NativeWay;

export interface Job<Input = unknown> {
  id: string;
  section: SectionId;
  /** Jobs of one title share a table, in which each has a column. */
  title: string;
  column?: string;
  /** What `Clock.stop` counts, in the plural. */
  items: string;
  turns: number;
  passes: number;
  /** Each pass has new threads, and there is no warm-up. */
  isCold?: boolean;
  /** Made once, and cloned to each worker: keep what is large in shared memory. */
  input(settings: Settings): Input | Promise<Input>;
  /** The right answer. Without it, the ways must agree with each other. */
  expected?(input: Input): number[];
  /** The first is the reference, with which the others are compared. */
  ways: Way<Input>[];
}
