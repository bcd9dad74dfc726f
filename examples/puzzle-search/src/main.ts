/** Searches the 8-puzzle level by level. The workers split each level, and share one visited set. */
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { LockFreeSet } from '@threadhash/lf-hashset';
import { SOLVED } from './puzzle.js';

const WORKERS = 4;

const visited = new LockFreeSet([SOLVED], { key: 'int32' });
const script = new URL('./worker.js', import.meta.url);
const workers = Array.from(
  { length: WORKERS },
  () => new Worker(script, { workerData: visited.handle }),
);

async function expand(level: number[]): Promise<number[]> {
  const share = Math.ceil(level.length / WORKERS);
  const replies = workers.map((worker, index) => {
    worker.postMessage(level.slice(index * share, (index + 1) * share));
    return once(worker, 'message');
  });
  return (await Promise.all(replies)).flat(2);
}

const widths: number[] = [];
for (let level = [SOLVED]; level.length > 0; level = await expand(level)) widths.push(level.length);
for (const worker of workers) worker.terminate();

console.log(`Expanded ${widths.reduce((sum, width) => sum + width)} states`);
console.log(`Visited ${visited.size} states`);
console.log(`The hardest ${widths.at(-1)} take ${widths.length - 1} moves`);
