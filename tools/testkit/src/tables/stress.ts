/** Histories from workers that nobody schedules, checked as the scheduled ones are. */
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { range } from '../random';
import { ANSWER, callsOf, decodeAnswer, END, ENTRY_WORDS, type FreeRun, START } from './free-run';
import type { Recorded } from './specification';
import { type Setting, Specimen } from './specimen';
import { spanOf } from './stage';

const THREADS = 3;
const CALLS = 5000;
/** The victim has more to do, so that it is still at work when `terminate` takes effect. */
const VICTIM_CALLS = 100_000;
const CALLS_BEFORE_KILL = 500;
const LIMITS = { maxBytes: 1 << 24, lockTimeoutMs: 60_000 };

interface StressReport {
  calls: number;
  /** Calls during which another thread began or ended one. */
  overlapped: number;
  /** Whether a worker was terminated in the middle of a call. */
  interrupted: boolean;
}

const sharedWords = (length: number): Int32Array =>
  new Int32Array(new SharedArrayBuffer(4 * length));

function historyOf(run: FreeRun, thread: number): Recorded[] {
  const { log } = run;
  const calls = callsOf(run);
  const history: Recorded[] = [];
  for (let entry = 0; log[entry + START] > 0; entry += ENTRY_WORDS) {
    const [start, end] = [log[entry + START], log[entry + END] || Infinity];
    history.push({
      thread,
      call: calls.next().value,
      start,
      end,
      result: decodeAnswer(log[entry + ANSWER]),
    });
  }
  return history;
}

export class Stress {
  private readonly workers: (Worker | undefined)[] = [];

  /** One history. With `kill`, the first worker is terminated part-way. */
  async round(setting: Setting, kill: boolean): Promise<StressReport> {
    const { subject, shape, seed } = setting;
    const specimen = new Specimen(setting, [], LIMITS);
    const common = {
      subject,
      shape,
      handle: specimen.table.handle,
      span: spanOf(setting),
      shared: sharedWords(2),
      threads: THREADS,
    };
    const runs = range(THREADS).map(
      (thread): FreeRun => ({
        ...common,
        seed: seed * THREADS + thread,
        log: sharedWords(ENTRY_WORDS * (kill && thread === 0 ? VICTIM_CALLS : CALLS)),
      }),
    );
    const casualty = kill ? this.worker(0).threadId : undefined;
    // Without locks, the others must finish with no clean-up at all.
    if (kill && subject.blocks) specimen.table.watch(this.worker(0));
    await Promise.all(runs.map((run, thread) => this.play(run, thread, kill && thread === 0)));

    const history = runs.flatMap(historyOf);
    try {
      specimen.inspect(history, casualty);
    } catch (cause) {
      throw new Error(`On a ${shape}, with seed ${seed}: ${(cause as Error).message}`, { cause });
    }
    return {
      calls: history.length,
      overlapped: history.filter(({ start, end }) => end > start + 1 && end < Infinity).length,
      interrupted: history.some(({ end }) => end === Infinity),
    };
  }

  async close(): Promise<void> {
    await Promise.all(this.workers.splice(0).map((worker) => worker?.terminate()));
  }

  private worker(thread: number): Worker {
    this.workers[thread] ??= new Worker(new URL('./stress-worker.js', import.meta.url), {
      execArgv: [],
    });
    return this.workers[thread];
  }

  private async play(run: FreeRun, thread: number, kill: boolean): Promise<void> {
    const worker = this.worker(thread);
    const done = once(worker, 'message');
    worker.postMessage(run);
    if (!kill) return void (await done);
    while (Atomics.load(run.log, CALLS_BEFORE_KILL * ENTRY_WORDS + START) === 0) {
      await Promise.race([done, sleep(1)]);
    }
    this.workers[thread] = undefined;
    await worker.terminate();
  }
}
