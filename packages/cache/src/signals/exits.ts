/** Tells the waiters of each cache that watches a worker when that worker has exited. */
import type { WatchedWorker } from '@threadhash/shared-mem';
import type { Bells } from './bells';

/** Holds only the bells, by their cache's id, so that a worker keeps no cache's entries alive. */
const watches = new WeakMap<WatchedWorker, { id: number; caches: Map<string, Bells> }>();

/** Follows the table's `watch`, which has checked the worker. */
export function announceOnExit(worker: WatchedWorker, cacheId: string, bells: Bells): void {
  const watch = watches.get(worker);
  const id = worker.threadId;
  if (id < 0) {
    if (watch !== undefined) bells.announceExit(watch.id);
  } else if (watch !== undefined) {
    watch.caches.set(cacheId, bells);
  } else {
    const caches = new Map([[cacheId, bells]]);
    watches.set(worker, { id, caches });
    worker.once('exit', () => {
      for (const each of caches.values()) each.announceExit(id);
      caches.clear();
    });
  }
}
