/** Two workers race to claim the same jobs in a JobSet, which grows, and shrinks as they are done. */
import { once } from 'node:events';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { JobMap, JobSet } from './job-tables.js';

const JOBS = Array.from({ length: 5000 }, (_, job) => `job ${job}`);

if (isMainThread) {
  const claimed = new JobSet({ key: 'string' });
  const totals = new JobMap({ key: 'string', value: 'int32', arena: claimed.arena });
  const report = (): void =>
    console.log(`${claimed.size} jobs, room for`, claimed.stats().capacity);
  report();
  const options = { workerData: [claimed.handle, totals.handle] };
  await Promise.all([0, 1].map(() => once(new Worker(new URL(import.meta.url), options), 'exit')));
  console.log(`${totals.get('won')} claims won, ${totals.get('lost')} lost`);
  report();
  for (const job of JOBS.slice(100)) claimed.delete(job);
  report();
} else {
  const claimed = JobSet.attach(workerData[0]);
  const totals = JobMap.attach(workerData[1]);
  for (const job of JOBS) totals.increment(claimed.tryAdd(job) ? 'won' : 'lost');
}
