import { describe } from '../memory/options';
import { ownerFor } from '../recovery/adoption';
import { type ExitList, nameOf, postExit } from '../threads/exits';

/** The part of Node's `Worker` that `watch` needs. */
export interface WatchedWorker {
  readonly threadId: number;
  once(event: 'exit', listener: () => void): unknown;
}

interface Recoverable {
  recover(id: number): void;
}

interface Known {
  all(): Recoverable[];
}

/** Holds no arena, so that one which the thread has dropped can be freed. */
class Watch {
  private readonly arenas = new WeakSet<Recoverable>();
  private arenaCount = 0;
  private readonly lists = new Map<number, ExitList>();

  /** The id outlasts the worker's own. */
  constructor(readonly id: number) {}

  add(arena: Recoverable, exits: ExitList): void {
    if (this.arenas.has(arena)) return;
    this.arenas.add(arena);
    this.arenaCount++;
    this.lists.set(nameOf(exits), exits);
  }

  recoverAll(known: Known): void {
    const arenas = known.all().filter((arena) => this.arenas.has(arena));
    if (arenas.length < this.arenaCount) {
      for (const list of this.lists.values()) postExit(list, ownerFor(this.id));
    }
    for (const arena of arenas) arena.recover(this.id);
  }
}

/** One listener for each worker, however many arenas watch it. */
const watches = new WeakMap<WatchedWorker, Watch>();

function startWatch(worker: WatchedWorker, known: Known): Watch {
  if (worker.threadId < 0) {
    throw new RangeError(
      'The worker has already exited and its id is gone. Call watch right after creating a ' +
        'worker, or recover(id) with the id that it had.',
    );
  }
  const watch = new Watch(worker.threadId);
  watches.set(worker, watch);
  worker.once('exit', () => watch.recoverAll(known));
  return watch;
}

export function onExit(
  worker: WatchedWorker,
  arena: Recoverable,
  exits: ExitList,
  known: Known,
): void {
  if (typeof worker?.once !== 'function' || typeof worker.threadId !== 'number') {
    throw new TypeError(
      `watch takes a Worker of node:worker_threads, but got ${describe(worker)}. ` +
        'For other workers, call recover(id) once the thread has exited.',
    );
  }
  // Deno reports the exit at terminate(), while the thread runs on. Recovery would corrupt the arena.
  if ('Deno' in globalThis) return;
  const watch = watches.get(worker) ?? startWatch(worker, known);
  if (worker.threadId < 0) arena.recover(watch.id);
  else watch.add(arena, exits);
}
