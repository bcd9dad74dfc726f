import type { Point } from './results';
import { canRun, type Subject } from './subject';
import type { Suite } from './suites';
import type { Shape, Workload } from './workload';

export interface Job {
  subject: Subject;
  workload: Workload;
  threads: number;
}

export interface PlannedSuite extends Omit<Suite, 'scenarios'> {
  scenarios: { shape: Shape; jobs: Job[] }[];
}

export const jobsOf = (plan: PlannedSuite[]): Job[] =>
  plan.flatMap((suite) => suite.scenarios.flatMap((scenario) => scenario.jobs));

export const pointOf = ({ workload, subject, threads }: Job): Point => ({
  workload: workload.id,
  subject: subject.name,
  threads,
});

/** From one thread to one for each core, and then twice as many. */
function defaultThreads(cores: number): number[] {
  return [...new Set([1, 2, Math.ceil(cores / 2), cores, 2 * cores])].sort((a, b) => a - b);
}

/** Keeps the jobs that pass, and the scenarios and suites that still have any. */
export function narrow(plan: PlannedSuite[], keep: (job: Job) => boolean): PlannedSuite[] {
  return plan
    .map((suite) => ({
      ...suite,
      scenarios: suite.scenarios
        .map(({ shape, jobs }) => ({ shape, jobs: jobs.filter(keep) }))
        .filter(({ jobs }) => jobs.length > 0),
    }))
    .filter(({ scenarios }) => scenarios.length > 0);
}

/** Every job of the suites. `threads` replaces the thread counts that they would choose. */
export function planJobs(
  suites: Suite[],
  membersOf: (suite: Suite) => Subject[],
  cores: number,
  threads?: number[],
): PlannedSuite[] {
  return suites.map((suite) => ({
    ...suite,
    scenarios: suite.scenarios.map(({ shape, workloads, threads: own }) => {
      const jobs: Job[] = [];
      for (const workload of workloads) {
        const counts = workload.style === 'bytes' ? own : (threads ?? own);
        for (const count of new Set(counts ?? defaultThreads(cores))) {
          for (const subject of membersOf(suite)) {
            if (canRun(subject, shape, workload, count))
              jobs.push({ subject, workload, threads: count });
          }
        }
      }
      return { shape, jobs };
    }),
  }));
}
