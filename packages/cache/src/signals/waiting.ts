/** Waits without blocking the event loop, so it also works on a page's main thread. */
import type { Wait } from './bells';

/** How often a runtime without `Atomics.waitAsync` looks again. */
const POLL_MS = 4;

/** Resolves when the bell rings, the time is up or the signal aborts. It may resolve earlier. */
export function pause([words, bell, rings, ms]: Wait, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const waiting = Atomics.waitAsync?.(words, bell, rings, ms);
    // Node lets a thread exit in the middle of `waitAsync`, unless a timer is pending.
    const timer = setTimeout(wake, waiting === undefined ? Math.min(ms, POLL_MS) : ms);
    function wake(): void {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    }
    signal?.addEventListener('abort', wake);
    if (waiting !== undefined) Promise.resolve(waiting.value).then(wake);
  });
}

/** Settles as `work` does, or rejects as soon as the signal aborts. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
    work.then(resolve, reject).then(() => signal.removeEventListener('abort', abort));
  });
}
