// The speeds that the cache and `load` aim for.
import type { Goal } from './goal';
import { race } from './job-targets';

export const storeTargets: Goal[] = [
  race('cache-each', 'cache', ['SharedCache', 2], ['lru-cache in each', 2], 1),
  race('cache-messages', 'cache', ['SharedCache', 2], ['lru-cache by messages', 2], 1),
  race('cache-fetch-each', 'cache', ['SharedCache, fetch', 2], ['lru-cache in each', 2], 1),
  // A hit takes at most 1.5 times as long.
  race('cache-hit', 'cache-hits', ['SharedCache', 1], ['FlatMap', 1], 0.67),
  race('cache-hit-numbers', 'cache-hits-numbers', ['SharedCache', 1], ['FlatMap', 1], 0.67),
  race('load', 'load', ['FlatMap.load', 1], ['Map from JSON', 1], 2),
];
