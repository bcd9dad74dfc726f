import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { LockFreeMap } from '@threadhash/lf-hashset';
import { forEachWord } from './words';

export type Counts = ReadonlyMap<string, number>;
export type Pieces = AsyncGenerator<string>;

/** Counts with several workers, which all write into one map. */
export async function countShared(pieces: Pieces, threads: number): Promise<Counts> {
  const counts = new LockFreeMap({ key: 'string', value: 'int32' });
  const workers = Array.from(
    { length: threads },
    () => new Worker(new URL('./worker.js', import.meta.url), { workerData: counts.handle }),
  );
  try {
    await Promise.all(workers.map((worker) => feed(worker, pieces)));
  } finally {
    for (const worker of workers) worker.terminate();
  }
  return counts;
}

/** Reads the next piece while the worker counts the last one, and sends it when asked. */
async function feed(worker: Worker, pieces: Pieces): Promise<void> {
  for (;;) {
    const [piece] = await Promise.all([pieces.next(), once(worker, 'message')]);
    if (piece.done) return;
    worker.postMessage(piece.value);
  }
}

/** The same job on this thread alone, with a built-in Map. */
export async function countBuiltIn(pieces: Pieces): Promise<Counts> {
  const counts = new Map<string, number>();
  for await (const piece of pieces) {
    forEachWord(piece, (word) => counts.set(word, (counts.get(word) ?? 0) + 1));
  }
  return counts;
}
