import { once, setMaxListeners } from 'node:events';
import { MessagePort, Worker } from 'node:worker_threads';
import type { Commands } from './worker';
import type { Census, Shape, Tally, Trial } from './workload';

/** A table that hangs should cost one subject, not the run. */
export const PATIENCE_MS = 120_000;

/** The threads that work on one subject's table. */
export interface Team {
  /** Replaces the table with a fresh one, for this many threads. */
  load(shape: Shape, threads: number): Promise<void>;
  run(trial: Trial): Promise<Tally[]>;
  census(sweep: boolean): Promise<Census>;
  close(): Promise<void>;
}

/** Workers of the subject's own, so that no other subject shapes the code that V8 compiles. */
export class WorkerTeam implements Team {
  private readonly workers: Worker[];
  private readonly broken = new AbortController();

  constructor(name: string, threads: number, exercised: boolean) {
    setMaxListeners(threads, this.broken.signal);
    this.workers = Array.from({ length: threads }, (_, thread) => {
      const workerData = { name, thread, exercised };
      const worker = new Worker(new URL('./worker.js', import.meta.url), { workerData });
      return worker.on('error', (error) => this.broken.abort(error));
    });
  }

  async load(shape: Shape, threads: number): Promise<void> {
    const [first, ...others] = this.workers.slice(0, threads);
    await this.ask(first, 'create', shape);
    for (const other of others)
      await this.ask(other, 'attach', shape, await this.ask(first, 'share'));
  }

  run(trial: Trial): Promise<Tally[]> {
    const barrier = new BigInt64Array(new SharedArrayBuffer(16));
    const chosen = this.workers.slice(0, trial.threads);
    return Promise.all(chosen.map((worker) => this.ask(worker, 'run', trial, barrier)));
  }

  census(sweep: boolean): Promise<Census> {
    return this.ask(this.workers[0], 'census', sweep);
  }

  async close(): Promise<void> {
    for (const worker of this.workers.toReversed()) await this.ask(worker, 'close').catch(() => {});
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }

  private async ask<C extends keyof Commands>(
    worker: Worker,
    command: C,
    ...args: Parameters<Commands[C]>
  ): Promise<Awaited<ReturnType<Commands[C]>>> {
    const { signal } = this.broken;
    const timer = setTimeout(
      () => this.broken.abort(new Error(`no reply to ${command}`)),
      PATIENCE_MS,
    );
    const ports = (args as unknown[]).filter((arg) => arg instanceof MessagePort);
    worker.postMessage([command, ...args], ports);
    try {
      return (await once(worker, 'message', { signal }))[0];
    } catch (error) {
      throw signal.reason ?? error;
    } finally {
      clearTimeout(timer);
    }
  }
}
