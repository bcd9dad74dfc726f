/** A pool shares one bounded cache of prime factors, which outlives the threads that are killed. */
import { setTimeout } from 'node:timers/promises';
import { SharedCache } from '@threadhash/cache';
import { Piscina } from 'piscina';
import type { Result, Task } from './worker.js';

const MAX_ENTRIES = 5000;
const ABORTS = 3;

const cache = new SharedCache<number, number[]>({
  maxEntries: MAX_ENTRIES,
  key: 'number',
  value: 'json',
});
const { handle } = cache;
const pool = new Piscina<Task, Result>({
  filename: new URL('./worker.js', import.meta.url).href,
  maxThreads: 2,
});
// Gives back a killed thread's memory, and hands its load to a waiter. Watching twice does no harm.
pool.on('workerCreate', () => {
  for (const thread of pool.threads) cache.watch(thread);
});

// Two tasks ask for the same numbers at once, and each number is factored by one of them.
const task = { handle, from: 2, to: MAX_ENTRIES };
const [one, other] = await Promise.all([pool.run(task), pool.run(task)]);
console.log(`Two tasks factored ${one.computed + other.computed} numbers between them`);

// Aborting a task kills its thread, wherever it is.
for (let round = 1; round <= ABORTS; round++) {
  const abort = new AbortController();
  const goal = cache.stats().evictions + MAX_ENTRIES;
  const endless = pool.run({ handle, from: 2, to: Infinity }, { signal: abort.signal });
  while (cache.stats().evictions < goal) await Promise.race([endless, setTimeout(1)]);
  abort.abort();
  await endless.catch((error) => console.log(`${error.name} while the cache was evicting`));
}

const { primes } = await pool.run({ ...task, to: 3 * MAX_ENTRIES });
await pool.destroy();
console.log(`${primes} primes below ${3 * MAX_ENTRIES}, with ${cache.size} entries cached`);
