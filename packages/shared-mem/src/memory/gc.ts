/**
 * Ways to bring on garbage collection, which alone gives an arena's memory back to the system.
 * Each rests on how V8 behaves, and does no harm in an engine where it has no effect.
 */
import { isRefusal } from './backing';

/** More than any address space holds. */
const IMPOSSIBLE_BYTES = 2 ** 52;

/** Never touched, so it takes address space but no memory. */
const ballast: ArrayBuffer[] = [];
let runCheckpoint: (() => void) | undefined;

/** V8 counts an ordinary buffer, unlike a shared one, towards its next background collection. */
export function weighDown(bytes: number): void {
  try {
    ballast[0] = new ArrayBuffer(bytes);
  } catch (error) {
    if (!isRefusal(error)) throw error;
  }
}

/** V8 stops the thread and collects all that it can before it refuses a buffer. */
export function collectGarbageNow(): void {
  weighDown(IMPOSSIBLE_BYTES);
}

function checkpointRunner(): () => void {
  try {
    const vm = process.getBuiltinModule('node:vm');
    const context = vm.createContext({}, { name: 'threadhash', microtaskMode: 'afterEvaluate' });
    const nothing = new vm.Script('');
    return () => nothing.runInContext(context);
  } catch {
    return () => {};
  }
}

/**
 * Making or reading a WeakRef keeps its target alive until a microtask queue runs empty. That never
 * happens in a Piscina worker, which waits for tasks inside a microtask, so this runs the empty queue
 * of another context. Only for a microtask of our own, where no user code is relying on a WeakRef.
 */
export function weakenRefs(): void {
  runCheckpoint ??= checkpointRunner();
  runCheckpoint();
}
