import { on } from 'node:events';
import { Worker, type WorkerOptions } from 'node:worker_threads';
import type { Pieces } from './pieces';

/**
 * Deals the pieces out to new workers, which reply to each message. The last message is null, and
 * the result is each worker's reply to that.
 */
export async function dealOut<Result>(
  pieces: Pieces,
  threads: number,
  script: string,
  options?: WorkerOptions,
): Promise<Result[]> {
  const url = new URL(script, import.meta.url);
  const workers = Array.from({ length: threads }, () => new Worker(url, options));
  try {
    return await Promise.all(workers.map((worker) => feed<Result>(worker, pieces)));
  } finally {
    for (const worker of workers) worker.terminate();
  }
}

/** Stays one piece ahead, so that the worker never waits for this thread. */
async function feed<Result>(worker: Worker, pieces: Pieces): Promise<Result> {
  const replies = on(worker, 'message');
  for (let sent = 0; ; sent++) {
    const { done, value } = await pieces.next();
    worker.postMessage(done ? null : value);
    if (sent > 0) await replies.next();
    if (done) return (await replies.next()).value[0];
  }
}
