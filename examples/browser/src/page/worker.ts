import { threadId } from '@threadhash/lf-hashset';
import { IS_BLOCKED, type Job, KEY_RANGE, LEVEL, OPERATIONS, STOP } from './job';
import { TABLES } from './tables';

const BATCH = 1000;

/** Never yields, so a kill lands in the middle of an operation. */
function work({ table, handle, dials }: Job): void {
  const set = TABLES[table].Class.attach(handle);
  for (let level = 0; level !== STOP; level = Atomics.load(dials, LEVEL)) {
    try {
      for (let step = 0; step < BATCH; step++) {
        const key = Math.floor(Math.random() * KEY_RANGE);
        if (step % 2 === 0) set.has(key);
        else if (key < level) set.add(key);
        else set.delete(key);
      }
      Atomics.add(dials, OPERATIONS, BATCH);
      Atomics.store(dials, IS_BLOCKED, 0);
    } catch (error) {
      if ((error as Error).name !== 'LockTimeoutError') throw error;
      Atomics.store(dials, IS_BLOCKED, 1);
    }
  }
}

self.onmessage = ({ data: job }: MessageEvent<Job>) => {
  navigator.locks
    .request(job.lifeline, async () => {
      self.postMessage(threadId());
      // The worst case: killed inside a microtask, a thread cannot let go of anything by itself.
      await undefined;
      work(job);
    })
    .then(close, reportError);
};
