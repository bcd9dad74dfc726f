import { once, setMaxListeners } from 'node:events';
import { MessagePort, parentPort, Worker } from 'node:worker_threads';

/** A table that hangs should cost one subject, not the run. */
export const PATIENCE_MS = 120_000;

type Handlers = Record<string, (...args: never[]) => unknown>;

const portsAmong = (values: unknown[]): MessagePort[] =>
  values.filter((value) => value instanceof MessagePort);

/** Workers of one subject's own, so that no other subject shapes the code that V8 compiles. */
export class Crew<Commands extends Handlers> {
  private readonly workers: Worker[];
  private readonly broken = new AbortController();

  /** Each worker runs the built file `script`, and finds its `thread` number beside `data`. */
  constructor(script: string, threads: number, data: object) {
    setMaxListeners(threads, this.broken.signal);
    this.workers = Array.from({ length: threads }, (_, thread) => {
      const workerData = { ...data, thread };
      const worker = new Worker(new URL(script, import.meta.url), { workerData });
      return worker.on('error', (error) => this.broken.abort(error));
    });
  }

  async ask<C extends keyof Commands & string>(
    thread: number,
    command: C,
    ...args: Parameters<Commands[C]>
  ): Promise<Awaited<ReturnType<Commands[C]>>> {
    const worker = this.workers[thread];
    const { signal } = this.broken;
    const timer = setTimeout(
      () => this.broken.abort(new Error(`no reply to ${command}`)),
      PATIENCE_MS,
    );
    worker.postMessage([command, ...args], portsAmong(args));
    try {
      return (await once(worker, 'message', { signal }))[0];
    } catch (error) {
      throw signal.reason ?? error;
    } finally {
      clearTimeout(timer);
    }
  }

  async dismiss(): Promise<void> {
    await Promise.all(this.workers.map((worker) => worker.terminate()));
  }
}

/** The worker's side: each request names one of the commands, and gets one reply. */
export function serve(commands: Handlers): void {
  parentPort?.on('message', async ([command, ...args]: [string, ...never[]]) => {
    const reply = await commands[command](...args);
    parentPort?.postMessage(reply, portsAmong([reply]));
  });
}
