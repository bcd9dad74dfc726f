/**
 * The state of a run, in memory that its threads and the coordinator share.
 *
 * One of them at a time holds the baton, and only the holder runs. The holder itself decides who
 * is next, so a step that is not a context switch costs no system call. The board is read and
 * written plainly: handing over the baton is the happens-before edge.
 */
import { scramble } from '../random';
import { MAX_THREADS, type Plan, UNFORCED } from './plan';

// Taken before a worker wraps them.
const { exchange, notify, store, wait } = Atomics;

export const COORDINATOR = MAX_THREADS;
const MAX_DECISIONS = 1 << 20;
/** Virtual milliseconds that pass whenever all threads are found spinning. */
const SPIN_MS = 25;

export enum Status {
  Ready,
  Spinning,
  Waiting,
  Stalled,
  Dormant,
  Killed,
  Done,
}

export enum Signal {
  None,
  Run,
  Abandon,
}

export enum Counter {
  Decisions,
  Calls,
  Handovers,
  Ticks,
  SwitchesTaken,
  VictimCalls,
  Milliseconds,
  Length,
}

export class Board {
  readonly counters: Float64Array;
  readonly status: Int32Array;
  /** For a waiting thread: the byte it waits on, when it began, and when it gives up. */
  readonly waitAddress: Float64Array;
  readonly waitTicket: Float64Array;
  readonly waitDeadline: Float64Array;
  readonly alternatives: Uint8Array;
  readonly addresses: Int32Array;
  private readonly signals: Int32Array;
  private plan: Plan = {};
  private threads = 0;

  constructor(readonly buffer = new SharedArrayBuffer(1024 + 5 * MAX_DECISIONS)) {
    const seats = MAX_THREADS + 1;
    let offset = 0;
    const claim = (bytes: number): number => {
      offset += bytes;
      return offset - bytes;
    };
    this.counters = new Float64Array(buffer, claim(8 * Counter.Length), Counter.Length);
    this.waitAddress = new Float64Array(buffer, claim(8 * seats), seats);
    this.waitTicket = new Float64Array(buffer, claim(8 * seats), seats);
    this.waitDeadline = new Float64Array(buffer, claim(8 * seats), seats);
    this.status = new Int32Array(buffer, claim(4 * seats), seats);
    this.signals = new Int32Array(buffer, claim(4 * seats), seats);
    this.addresses = new Int32Array(buffer, claim(4 * MAX_DECISIONS), MAX_DECISIONS);
    this.alternatives = new Uint8Array(buffer, offset, MAX_DECISIONS);
  }

  follow(plan: Plan, threads: number): void {
    this.plan = plan;
    this.threads = threads;
  }

  reset(): void {
    this.counters.fill(0);
    this.status.fill(Status.Done).fill(Status.Ready, 0, this.threads);
    if (this.plan.afterKill !== undefined) this.status[this.plan.afterKill] = Status.Dormant;
  }

  signal(seat: number, signal: Signal): void {
    this.counters[Counter.Handovers]++;
    store(this.signals, seat, signal);
    notify(this.signals, seat);
  }

  /** Blocks until this seat is signalled. Gives `Signal.None` after the time-out. */
  receive(seat: number, timeoutMs = Infinity): Signal {
    // A notification can arrive late, after its signal was taken: it must not end a later wait.
    while (wait(this.signals, seat, Signal.None, timeoutMs) === 'ok');
    return exchange(this.signals, seat, Signal.None);
  }

  /** Who runs after a scheduling point of a thread that could go on. */
  preempt(running: number, address: number): number {
    this.addresses[this.counters[Counter.Decisions]] = address;
    return this.decide(running, this.having(Status.Ready), UNFORCED);
  }

  /** Who runs now that this thread cannot: the coordinator, if nobody can. */
  successor(stopped: number): number {
    const ready = this.having(Status.Ready) || this.unblock();
    return ready ? this.decide(this.nextIn(ready, stopped), ready, 0) : COORDINATOR;
  }

  nextReady(after: number): number {
    return this.nextIn(this.having(Status.Ready), after);
  }

  /** Moves every thread of one status to `Ready`, and says whether there was one. */
  wakeAll(status: Status): boolean {
    const any = this.having(status) !== 0;
    for (let thread = 0; thread < this.threads; thread++) {
      if (this.status[thread] === status) this.status[thread] = Status.Ready;
    }
    return any;
  }

  /** The threads that wait on an address, longest first. */
  waitersOn(address: number): number[] {
    return this.waiters()
      .filter((thread) => this.waitAddress[thread] === address)
      .sort((a, b) => this.waitTicket[a] - this.waitTicket[b]);
  }

  waiters(): number[] {
    const waiters: number[] = [];
    for (let thread = 0; thread < this.threads; thread++) {
      if (this.status[thread] === Status.Waiting) waiters.push(thread);
    }
    return waiters;
  }

  private decide(usual: number, ready: number, kind: number): number {
    const { switches, random } = this.plan;
    const decision = this.counters[Counter.Decisions]++;
    let chosen = usual;
    const planned = switches?.[this.counters[Counter.SwitchesTaken]];
    if (planned?.[0] === decision) {
      this.counters[Counter.SwitchesTaken]++;
      if (ready & (1 << planned[1])) chosen = planned[1];
    } else if (random) {
      const dice = scramble(scramble(random.seed) + decision);
      if (kind !== UNFORCED || dice % random.period === 0) {
        chosen = this.nextIn(ready, scramble(dice) % this.threads);
      }
    }
    this.alternatives[decision] = (ready & ~(1 << chosen)) | kind;
    return chosen;
  }

  /** Time passes only when nothing else can happen, so a time-out is never the scheduler's fault. */
  private unblock(): number {
    if (!this.wakeAll(Status.Stalled)) {
      const waiters = this.waiters();
      const now = this.wakeAll(Status.Spinning)
        ? this.counters[Counter.Milliseconds] + SPIN_MS
        : Math.min(...waiters.map((thread) => this.waitDeadline[thread]));
      if (now === Infinity) return 0;
      this.counters[Counter.Milliseconds] = now;
      for (const thread of waiters) {
        if (this.waitDeadline[thread] <= now) this.status[thread] = Status.Ready;
      }
    }
    return this.having(Status.Ready);
  }

  private having(status: Status): number {
    let mask = 0;
    for (let thread = 0; thread < this.threads; thread++) {
      if (this.status[thread] === status) mask |= 1 << thread;
    }
    return mask;
  }

  private nextIn(mask: number, after: number): number {
    for (let distance = 1; distance <= this.threads; distance++) {
      const thread = (after + distance) % this.threads;
      if (mask & (1 << thread)) return thread;
    }
    return COORDINATOR;
  }
}
