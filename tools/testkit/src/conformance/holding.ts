import { Worker } from 'node:worker_threads';
import type { Subject } from '../tables/registration';

export enum Command {
  Hold,
  Release,
  Exit,
  Toggle,
}

/** The `workerData` of a worker that uses a map of strings. */
export interface Holding {
  subject: Subject;
  handle: unknown;
  command: Int32Array;
}

export interface Started {
  worker: Worker;
  command: Int32Array;
  tell(command: Command): void;
}

/** Starts one of the kit's built worker scripts on a map. */
export function start(script: string, subject: Subject, handle: unknown): Started {
  const command = new Int32Array(new SharedArrayBuffer(4));
  const workerData: Holding = { subject, handle, command };
  const worker = new Worker(new URL(`./${script}.js`, import.meta.url), {
    workerData,
    execArgv: [],
  });
  const tell = (next: Command): void => {
    Atomics.store(command, 0, next);
    Atomics.notify(command, 0);
  };
  return { worker, command, tell };
}
