import { againstMap } from './against-map';
import { allTables } from './all-tables';
import { cacheJobs } from './cache';
import { cacheHitJobs } from './cache-hits';
import { dedupe } from './dedupe';
import type { Job } from './job';
import { loadJob } from './load';
import { uuidJobs } from './uuids';
import { words } from './words';

/** Every job, in the order of the page. The targets in goals/ go by their ids and ways' names. */
export const jobs: Job[] = [
  words,
  ...uuidJobs,
  dedupe,
  ...againstMap,
  ...allTables,
  ...cacheJobs,
  ...cacheHitJobs,
  loadJob,
];
