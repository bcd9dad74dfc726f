import { describe } from '../memory/options';

/** The part of Node's `Worker` that `watch` needs. */
export interface WatchedWorker {
  readonly threadId: number;
  once(event: 'exit', listener: () => void): unknown;
}

interface Recoverable {
  recover(id: number): void;
}

/** One listener for each worker, however many arenas watch it. The id outlasts the worker's own. */
const watches = new WeakMap<WatchedWorker, { id: number; arenas: Set<Recoverable> }>();

export function onExit(worker: WatchedWorker, arena: Recoverable): void {
  if (typeof worker?.once !== 'function' || typeof worker.threadId !== 'number') {
    throw new TypeError(
      `watch takes a Worker of node:worker_threads, but got ${describe(worker)}. ` +
        'For other workers, call recover(id) once the thread has exited.',
    );
  }
  // Deno reports the exit at terminate(), while the thread runs on. Recovery would corrupt the arena.
  if ('Deno' in globalThis) return;
  const watch = watches.get(worker);
  const id = worker.threadId;
  if (watch !== undefined) {
    if (id < 0) arena.recover(watch.id);
    else watch.arenas.add(arena);
    return;
  }
  if (id < 0) {
    throw new RangeError(
      'The worker has already exited and its id is gone. Call watch right after creating a ' +
        'worker, or recover(id) with the id that it had.',
    );
  }
  const arenas = new Set([arena]);
  watches.set(worker, { id, arenas });
  worker.once('exit', () => {
    for (const watching of arenas) watching.recover(id);
    arenas.clear();
  });
}
