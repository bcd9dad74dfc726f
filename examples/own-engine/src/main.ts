/** Two workers race to claim the same jobs in a FixedSet, and keep score in a FixedMap. */
import { once } from 'node:events';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { FixedMap, FixedSet } from './fixed-table.js';

const JOBS = 5000;

if (isMainThread) {
  const claimed = new FixedSet({ key: 'string' });
  const totals = new FixedMap({ key: 'string', value: 'int32', arena: claimed.arena });
  const options = { workerData: [claimed.handle, totals.handle] };
  await Promise.all([0, 1].map(() => once(new Worker(new URL(import.meta.url), options), 'exit')));
  console.log(`${claimed.size} jobs: ${totals.get('won')} claims won, ${totals.get('lost')} lost`);
} else {
  const claimed = FixedSet.attach(workerData[0]);
  const totals = FixedMap.attach(workerData[1]);
  for (let job = 0; job < JOBS; job++)
    totals.increment(claimed.tryAdd(`job ${job}`) ? 'won' : 'lost');
}
