/** A pool shares one cache of prime factors. Aborting a task kills its thread, but not its work. */
import { setTimeout } from 'node:timers/promises';
import { LockFreeMap } from '@threadhash/lf-hashset';
import { Piscina } from 'piscina';
import type { Task } from './worker';

const ABORTS = 3;
const STRIDE = 10_000;

const cache = new LockFreeMap<number, number[]>({ key: 'number', value: 'json' });
const { handle } = cache;
const pool = new Piscina<Task, { primes: number; misses: number }>({
  filename: new URL('./worker.js', import.meta.url).href,
  maxThreads: 2,
});
// Gives back the memory that a killed thread pinned. Watching a thread twice does no harm.
pool.on('workerCreate', () => {
  for (const thread of pool.threads) cache.watch(thread);
});

for (let round = 1; round <= ABORTS; round++) {
  const abort = new AbortController();
  const endless = pool.run({ handle, from: 2, to: Infinity }, { signal: abort.signal });
  const goal = cache.size + STRIDE;
  while (cache.size < goal) await Promise.race([endless, setTimeout(1)]);
  abort.abort();
  await endless.catch((error) => console.log(`${error.name} with ${cache.size} entries cached`));
}

const to = ABORTS * STRIDE;
const { primes, misses } = await pool.run({ handle, from: 2, to });
console.log(`${primes} primes below ${to}, with ${misses} misses`);
await pool.destroy();

const product = (factors: number[]): number => factors.reduce((all, factor) => all * factor);
const wrong = [...cache].filter(([number, factors]) => product(factors) !== number);
console.log(`${wrong.length} wrong entries`);
