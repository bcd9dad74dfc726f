/**
 * Lines up this thread's calls that wait for one key. Only the first listens for the bell, and each
 * wakes the next as it leaves, so a load that fails wakes one call in each thread and not all.
 */
import type { Wait } from './bells';
import { pause } from './waiting';

/** By the cache's id and the key, so that all the instances of one cache share a line. */
const lines = new Map<string, Set<Waiter>>();

export class Waiter {
  private readonly name: string;
  /** Set while the call sleeps behind another. */
  private wake: (() => void) | undefined = undefined;

  constructor(
    cacheId: string,
    loweredKey: unknown,
    private readonly signal: AbortSignal | undefined,
  ) {
    this.name = `${cacheId} ${typeof loweredKey} ${loweredKey}`;
  }

  /** As `pause` for the first in the line. Any other sleeps until it is first, or its signal aborts. */
  wait(wait: Wait): Promise<void> {
    const { name, signal } = this;
    const line = lines.get(name) ?? new Set();
    lines.set(name, line.add(this));
    const [first] = line;
    if (first === this) return pause(wait, signal);
    return new Promise((resolve) => {
      const wake = (): void => {
        this.wake = undefined;
        signal?.removeEventListener('abort', wake);
        resolve();
      };
      this.wake = wake;
      signal?.addEventListener('abort', wake);
    });
  }

  /** Comes before the call runs its own loader too, as the next must watch that loader's deadline. */
  leave(): void {
    const line = lines.get(this.name);
    if (!line?.delete(this)) return;
    const [first] = line;
    if (first === undefined) lines.delete(this.name);
    else first.wake?.();
  }
}
