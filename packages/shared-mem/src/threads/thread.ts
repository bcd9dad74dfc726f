/** What all copies of these packages in one thread, such as the ESM and CommonJS builds, share. */
interface ThreadState {
  readonly id: number;
  /** Counts this thread's writes to any table, so that an iterator can tell that it is stale. */
  writes: number;
}

const STATE = Symbol.for('threadhash.thread.1');
const FIRST_RANDOM_ID = 2 ** 30;
export const MAX_THREAD_ID = 2 ** 31 - 2;

function chooseId(): number {
  const node = globalThis.process?.getBuiltinModule?.('node:worker_threads');
  // Some runtimes imitate Node, yet give each of their Web Workers the main thread's id.
  if (node && (node.threadId > 0 || !('WorkerGlobalScope' in globalThis))) return node.threadId;
  const [random] = crypto.getRandomValues(new Uint32Array(1));
  return FIRST_RANDOM_ID + (random % (MAX_THREAD_ID - FIRST_RANDOM_ID));
}

export function threadState(): ThreadState {
  const scope = globalThis as { [STATE]?: ThreadState };
  scope[STATE] ??= { id: chooseId(), writes: 0 };
  return scope[STATE];
}

/** This thread's id, for `recover`. In Node it is the `threadId` of `node:worker_threads`. */
export function threadId(): number {
  return threadState().id;
}
