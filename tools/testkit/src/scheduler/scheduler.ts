/** Runs a program on real workers, one step at a time, in the order that a plan decides. */
import { setImmediate as nextTask } from 'node:timers/promises';
import {
  MessageChannel,
  type MessagePort,
  receiveMessageOnPort,
  Worker,
} from 'node:worker_threads';
import { Board, COORDINATOR, Counter, Signal, Status } from './board';
import { collectOldRuns } from './garbage';
import { MAX_THREADS, type Outcome, type Plan, type Program, type ThreadReport } from './plan';
import type { Job } from './thread';

/** One run's fresh program, and the judge of its outcome, who throws to fail it. */
export interface Trial extends Program {
  /** Runs while a killed thread is still stopped where it was. */
  judge(outcome: Outcome, threadIds: number[]): void;
}

export class ScheduleFailure extends Error {
  override name = 'ScheduleFailure';

  constructor(
    readonly plan: Plan,
    readonly reason: string,
    /** What the threads did, where the run was traced. */
    readonly threads: ThreadReport[] = [],
  ) {
    super(`${reason}\nPlan: ${JSON.stringify(plan)}`);
  }
}

const DEFAULT_MAX_CALLS = 200_000;
/** Real time without one `Atomics` call, after which a thread is taken to be in an endless loop. */
const SILENCE_MS = 15_000;
const RUNS_PER_TASK = 32;

export class Scheduler {
  private board = new Board();
  private seats: { worker: Worker; port: MessagePort }[] = [];
  private runs = 0;

  /** Throws `ScheduleFailure` if a thread throws or cannot finish, or if the judge throws. */
  async run(trial: Trial, plan: Plan, traced = false): Promise<Outcome> {
    if (++this.runs % RUNS_PER_TASK === 0) await nextTask();
    collectOldRuns();
    const { board } = this;
    const threadIds = this.deal(trial, plan, traced);
    this.lend(board.successor(threadIds.length - 1), Signal.Run, plan);

    const stuck = board.waiters();
    const reports = threadIds.map((_, seat) => this.reportOf(seat));
    const outcome: Outcome = {
      threads: reports.map((report) => report ?? NEVER_RAN),
      alternatives: board.alternatives.slice(0, board.counters[Counter.Decisions]),
      addresses: board.addresses.slice(0, board.counters[Counter.Decisions]),
      calls: board.counters[Counter.Calls],
      handovers: board.counters[Counter.Handovers],
    };
    const reason = faultOf(outcome, stuck) ?? verdictOf(trial, outcome, threadIds);

    for (const seat of threadIds.keys()) {
      if (board.status[seat] !== Status.Done) this.lend(seat, Signal.Abandon, plan);
      outcome.threads[seat] = reports[seat] ?? this.reportOf(seat) ?? NEVER_RAN;
    }
    if (reason !== undefined) throw new ScheduleFailure(plan, reason, outcome.threads);
    return outcome;
  }

  /** Ends the workers. A later run starts new ones. */
  async close(): Promise<void> {
    const { seats } = this;
    this.seats = [];
    this.board = new Board();
    await Promise.all(seats.map(({ worker }) => worker.terminate()));
  }

  private deal(program: Program, plan: Plan, traced: boolean): number[] {
    const { module, name, inputs, blocks = false, maxCalls = DEFAULT_MAX_CALLS } = program;
    if (inputs.length > MAX_THREADS) throw new RangeError(`At most ${MAX_THREADS} threads`);
    while (this.seats.length < inputs.length) this.addSeat();
    const threadIds = inputs.map((_, seat) => this.seats[seat].worker.threadId);
    inputs.forEach((input, seat) => {
      const job: Job = { module, name, input, plan, threadIds, blocks, maxCalls, traced };
      this.seats[seat].port.postMessage(job);
    });
    this.board.follow(plan, inputs.length);
    this.board.reset();
    return threadIds;
  }

  private addSeat(): void {
    const { port1, port2 } = new MessageChannel();
    const worker = new Worker(new URL('./scheduled-worker.js', import.meta.url), {
      workerData: { buffer: this.board.buffer, seat: this.seats.length, port: port2 },
      transferList: [port2],
      execArgv: [],
    });
    worker.unref();
    this.seats.push({ worker, port: port1 });
  }

  /** Gives a seat the baton, and blocks until it comes back. */
  private lend(seat: number, signal: Signal, plan: Plan): void {
    const { board } = this;
    board.signal(seat, signal);
    // Racy reads, which only need to show whether anything is happening.
    let calls = -1;
    while (board.receive(COORDINATOR, SILENCE_MS) === Signal.None) {
      if (calls === board.counters[Counter.Calls]) {
        void this.close();
        throw new ScheduleFailure(plan, 'A thread loops for ever without calling Atomics');
      }
      calls = board.counters[Counter.Calls];
    }
  }

  private reportOf(seat: number): ThreadReport | undefined {
    return receiveMessageOnPort(this.seats[seat].port)?.message;
  }
}

const NEVER_RAN: ThreadReport = { log: [], points: 0, calls: 0, killed: false, trace: [] };

function faultOf({ threads }: Outcome, stuck: number[]): string | undefined {
  const failed = threads.findIndex(({ error }) => error !== undefined);
  if (failed >= 0) return `Thread ${failed}: ${threads[failed].error}`;
  return stuck.length > 0 ? `Deadlock: nobody will wake thread ${stuck.join(' or ')}` : undefined;
}

function verdictOf(trial: Trial, outcome: Outcome, threadIds: number[]): string | undefined {
  try {
    trial.judge(outcome, threadIds);
    return undefined;
  } catch (error) {
    const { name, message, stack } = error as Error;
    return name === 'AssertionError' ? message : (stack ?? String(error));
  }
}
