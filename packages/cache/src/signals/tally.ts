/**
 * Counts hits, misses and the like. A thread counts privately, and adds to the shared counts when
 * it yields or has counted many, so that a hit seldom writes to shared memory.
 */
import { threadId } from '@threadhash/flat';

export const HITS = 0;
export const MISSES = 1;
export const EVICTIONS = 2;
export const EXPIRATIONS = 3;
export const DROPPED = 4;
const KINDS = 5;

/** Threads add to different cache lines, as far as there are enough. */
const STRIPES = 16;
const STRIPE_COUNTS = 8;
export const TALLY_BYTES = STRIPES * STRIPE_COUNTS * BigInt64Array.BYTES_PER_ELEMENT;

/** The most counts that a killed thread takes with it. */
const MOST_UNSENT = 1024;
/** A loop that attaches without ever yielding must not keep every tally. */
const MOST_WAITING = 256;

const waiting: Tally[] = [];

function sendAll(): void {
  for (let tally = waiting.pop(); tally !== undefined; tally = waiting.pop()) tally.leaveQueue();
}

export class Tally {
  private readonly shared: BigInt64Array;
  private readonly unsent: number[] = new Array(KINDS).fill(0);
  private readonly stripe = (threadId() % STRIPES) * STRIPE_COUNTS;
  /** The counts to go until `attend`. */
  private countdown = 1;
  private isWaiting = false;

  constructor(buffer: SharedArrayBuffer) {
    this.shared = new BigInt64Array(buffer);
  }

  count(kind: number): void {
    this.unsent[kind]++;
    if (--this.countdown === 0) this.attend();
  }

  /** Includes all that this thread has counted. */
  total(kind: number): number {
    sendAll();
    let sum = 0n;
    for (let at = kind; at < this.shared.length; at += STRIPE_COUNTS) {
      sum += Atomics.load(this.shared, at);
    }
    return Number(sum);
  }

  send(): void {
    const { unsent } = this;
    for (let kind = 0; kind < KINDS; kind++) {
      if (unsent[kind] > 0) Atomics.add(this.shared, this.stripe + kind, BigInt(unsent[kind]));
      unsent[kind] = 0;
    }
  }

  leaveQueue(): void {
    this.isWaiting = false;
    this.countdown = 1;
    this.send();
  }

  private attend(): void {
    this.countdown = MOST_UNSENT;
    if (this.isWaiting) {
      this.send();
      return;
    }
    if (waiting.length === 0) Promise.resolve().then(sendAll);
    else if (waiting.length === MOST_WAITING) sendAll();
    waiting.push(this);
    this.isWaiting = true;
  }
}
