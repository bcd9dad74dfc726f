import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

const RUNS_BETWEEN_COLLECTIONS = 3000;

let runs = 0;

/**
 * Call after each run. A run's shared buffer is unmapped only when every thread has collected it,
 * and V8 sees no reason to hurry: left alone, the process runs out of memory mappings.
 */
export function collectOldRuns(): void {
  if (++runs % RUNS_BETWEEN_COLLECTIONS !== 0) return;
  setFlagsFromString('--expose-gc');
  runInNewContext('gc')();
}
