/**
 * Measures work with no clock, so that a busy machine changes nothing: V8 counts each run of each
 * block of the packages' code, from before they load. It misses some calls of optimized functions,
 * so the figures are good to about a fifth.
 */
import { Session } from 'node:inspector';

let session;

export function startCountingSteps() {
  session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
}

function takeSteps() {
  let steps = 0;
  // A session of the same thread answers before `post` returns.
  session.post('Profiler.takePreciseCoverage', (error, coverage) => {
    if (error) throw error;
    for (const { url, functions } of coverage.result) {
      if (!url.includes('/dist/')) continue;
      for (const { ranges } of functions) for (const { count } of ranges) steps += count;
    }
  });
  return steps;
}

export function stepsOf(work) {
  takeSteps();
  work();
  const steps = takeSteps();
  if (steps === 0) throw new Error('No steps were counted');
  return steps;
}
