import { randomWords } from '../memory/random';

/** What all copies of these packages in one thread, such as the ESM and CommonJS builds, share. */
interface ThreadState {
  readonly id: number;
  /** Counts this thread's writes to any table, so that an iterator can tell that it is stale. */
  writes: number;
}

const STATE = Symbol.for('threadhash.thread.1');
const FIRST_RANDOM_ID = 2 ** 30;
export const MAX_THREAD_ID = 2 ** 31 - 2;

/** Node 21 and 22.0 to 22.2 lack `getBuiltinModule`, but their slow diagnostic report has the id. */
function nodeThreadId(): number | undefined {
  const { process } = globalThis;
  if (process?.getBuiltinModule) return process.getBuiltinModule('node:worker_threads')?.threadId;
  const report = process?.report?.getReport() as { header?: { threadId?: number } } | undefined;
  return report?.header?.threadId ?? undefined;
}

function chooseId(): number {
  const id = nodeThreadId();
  // Some runtimes imitate Node, yet give each of their Web Workers the main thread's id.
  if (id !== undefined && (id > 0 || !('WorkerGlobalScope' in globalThis))) return id;
  return FIRST_RANDOM_ID + ((randomWords(1)[0] >>> 0) % (MAX_THREAD_ID - FIRST_RANDOM_ID));
}

let state: ThreadState | undefined;

export function threadState(): ThreadState {
  if (state === undefined) {
    state = (Reflect.get(globalThis, STATE) ?? { id: chooseId(), writes: 0 }) as ThreadState;
    // Fails quietly on a sealed global object, where each copy of the packages keeps its own.
    Reflect.set(globalThis, STATE, state);
  }
  return state;
}

/** This thread's id, for `recover`. In Node it is the `threadId` of `node:worker_threads`. */
export function threadId(): number {
  return threadState().id;
}
