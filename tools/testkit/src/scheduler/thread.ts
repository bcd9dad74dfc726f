/**
 * One thread of one run.
 *
 * There is a scheduling point on each side of every `Atomics` call. The one after it is what
 * separates a load from the plain reads that follow the pointer, and so finds an early free.
 *
 * A killed thread stays parked inside its call until the run has been judged. Only then is its
 * stack unwound, so no `catch` or `finally` of the code under test can tidy up after it.
 */
import { type Board, COORDINATOR, Counter, Signal, Status } from './board';
import type { Plan, ScheduledThread, ThreadReport } from './plan';

export interface Job {
  module: string;
  name: string;
  input: unknown;
  plan: Plan;
  threadIds: number[];
  blocks: boolean;
  maxCalls: number;
  traced: boolean;
}

/** Unwinds a thread whose run is over. */
const ABANDONED = new Error('The run is over');

/** After so many reads of one word with no write between, further ones are not worth preempting. */
const REREADS_EXPLORED = 3;
/** More than a lock spins before it parks, so that parking is explored. */
const REREADS_BEFORE_YIELD = 400;
/** Ends a spin that writes as it goes. */
const CALLS_BEFORE_YIELD = 10_000;
const TRACED_FRAMES = 4;

export class Thread implements ScheduledThread {
  readonly log: unknown[] = [];
  readonly threadIds: number[];
  abandoned = false;
  private readonly report: ThreadReport;
  private reported = false;
  private quiet = false;
  private readonly reads = new Map<number, number>();
  private rereading = false;
  private callsThisTurn = 0;

  constructor(
    readonly index: number,
    private readonly board: Board,
    readonly job: Job,
    private readonly send: (report: ThreadReport) => void,
  ) {
    this.threadIds = job.threadIds;
    this.report = { log: this.log, points: 0, calls: 0, killed: false, trace: [] };
    board.follow(job.plan, job.threadIds.length);
  }

  get milliseconds(): number {
    return this.board.counters[Counter.Milliseconds];
  }

  now(): number {
    return ++this.board.counters[Counter.Ticks];
  }

  quietly<T>(action: () => T): T {
    const outer = this.quiet;
    this.quiet = true;
    try {
      return action();
    } finally {
      this.quiet = outer;
    }
  }

  pass(): boolean {
    this.switchTo(this.board.nextReady(this.index));
    const { status, counters } = this.board;
    return (
      status[0] === Status.Ready && counters[Counter.VictimCalls] < (this.job.plan.harass ?? 0)
    );
  }

  beforeCall(address: number): void {
    if (this.abandoned) throw ABANDONED;
    if (++this.board.counters[Counter.Calls] > this.job.maxCalls) {
      this.fail(`No end after ${this.job.maxCalls} Atomics calls: it spins or retries for ever`);
    }
    this.point(address);
  }

  afterCall(address: number, changed: boolean): void {
    if (this.job.blocks) this.detectSpin(address, changed);
    if (this.quiet) return;
    const calls = ++this.report.calls;
    const { harass } = this.job.plan;
    if (harass === undefined) this.point(address);
    else if (this.index === 0 && calls <= harass) {
      this.board.counters[Counter.VictimCalls] = calls;
      this.pass();
    }
  }

  trace(call: string): void {
    const frames = (new Error().stack ?? '')
      .split('\n')
      .filter((frame) => frame.includes(' at ') && !frame.includes('scheduled-worker'))
      .slice(0, TRACED_FRAMES)
      .map((frame) => frame.trim().replace(/^at |\(.*\/(?=[^/]+\/[^/]+\/[^/]+$)|:\d+\)$/g, ''));
    this.report.trace.push({
      order: this.now(),
      thread: this.index,
      text: `${call} in ${frames.map((frame, depth) => (depth ? frame.split(' ')[0] : frame)).join(' < ')}`,
    });
  }

  wait(address: number, timeoutMs: number): 'ok' | 'timed-out' {
    if (!this.job.blocks) this.fail('Atomics.wait in code that must not block');
    const { board, index } = this;
    board.waitAddress[index] = address;
    board.waitTicket[index] = this.now();
    board.waitDeadline[index] = this.milliseconds + Math.max(timeoutMs, 0);
    this.stop(Status.Waiting);
    return Number.isNaN(board.waitAddress[index]) ? 'ok' : 'timed-out';
  }

  notify(address: number, count: number): number {
    const woken = this.board.waitersOn(address).slice(0, Math.max(count, 0));
    for (const thread of woken) {
      this.board.status[thread] = Status.Ready;
      this.board.waitAddress[thread] = Number.NaN;
    }
    return woken.length;
  }

  /** Reports, and gives up the baton for good. */
  finish(error?: string): void {
    this.deliver(error);
    this.board.status[this.index] = Status.Done;
    const over = this.abandoned || error !== undefined;
    this.board.signal(over ? COORDINATOR : this.board.successor(this.index), Signal.Run);
  }

  private point(address: number): void {
    const { stop, harass } = this.job.plan;
    if (this.quiet || this.rereading || harass !== undefined) return;
    if (this.report.points++ !== stop?.at || this.index !== 0) {
      this.switchTo(this.board.preempt(this.index, address));
    } else if (stop.fate === 'stall') {
      this.stop(Status.Stalled);
    } else {
      this.report.killed = true;
      this.deliver();
      this.board.wakeAll(Status.Dormant);
      this.stop(Status.Killed);
    }
  }

  private detectSpin(address: number, changed: boolean): void {
    const { board, reads } = this;
    const count = changed ? 0 : (reads.get(address) ?? 0) + 1;
    if (changed) {
      if (reads.size > 0) reads.clear();
      board.wakeAll(Status.Spinning);
    } else reads.set(address, count);
    this.rereading = count > REREADS_EXPLORED;
    if (count > REREADS_BEFORE_YIELD || ++this.callsThisTurn > CALLS_BEFORE_YIELD) {
      this.stop(Status.Spinning);
    }
  }

  private stop(status: Status): void {
    this.board.status[this.index] = status;
    this.switchTo(this.board.successor(this.index));
    this.beginTurn();
  }

  private fail(error: string): void {
    this.deliver(error);
    this.switchTo(COORDINATOR);
  }

  private switchTo(seat: number): void {
    if (seat === this.index) return;
    this.board.signal(seat, Signal.Run);
    if (this.board.receive(this.index) === Signal.Abandon) {
      this.abandoned = true;
      throw ABANDONED;
    }
    this.beginTurn();
  }

  private beginTurn(): void {
    this.reads.clear();
    this.rereading = false;
    this.callsThisTurn = 0;
  }

  private deliver(error?: string): void {
    if (!this.reported) this.send({ ...this.report, error });
    this.reported = true;
  }
}
