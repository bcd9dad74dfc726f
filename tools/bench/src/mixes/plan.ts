import type { Point } from '../results';
import { canRun, type Subject } from './subject';
import type { Suite } from './suites';
import type { Shape, Workload } from './workload';

export interface Heat {
  subject: Subject;
  workload: Workload;
  threads: number;
}

export interface PlannedSuite extends Omit<Suite, 'scenarios'> {
  scenarios: { shape: Shape; heats: Heat[] }[];
}

export const heatsOf = (plan: PlannedSuite[]): Heat[] =>
  plan.flatMap((suite) => suite.scenarios.flatMap((scenario) => scenario.heats));

export const pointOf = ({ workload, subject, threads }: Heat): Point => ({
  workload: workload.id,
  subject: subject.name,
  threads,
});

/** From one thread to one for each core, and then twice as many. */
function defaultThreads(cores: number): number[] {
  return [...new Set([1, 2, Math.ceil(cores / 2), cores, 2 * cores])].sort((a, b) => a - b);
}

/** Keeps the heats that pass, and the scenarios and suites that still have any. */
export function narrow(plan: PlannedSuite[], keep: (heat: Heat) => boolean): PlannedSuite[] {
  return plan
    .map((suite) => ({
      ...suite,
      scenarios: suite.scenarios
        .map(({ shape, heats }) => ({ shape, heats: heats.filter(keep) }))
        .filter(({ heats }) => heats.length > 0),
    }))
    .filter(({ scenarios }) => scenarios.length > 0);
}

/** Every heat of the suites. `threads` replaces the thread counts that they would choose. */
export function planHeats(
  suites: Suite[],
  membersOf: (suite: Suite) => Subject[],
  cores: number,
  threads?: number[],
): PlannedSuite[] {
  return suites.map((suite) => ({
    ...suite,
    scenarios: suite.scenarios.map(({ shape, workloads, threads: own }) => {
      const heats: Heat[] = [];
      for (const workload of workloads) {
        const counts = workload.style === 'bytes' ? own : (threads ?? own);
        for (const count of new Set(counts ?? defaultThreads(cores))) {
          for (const subject of membersOf(suite)) {
            if (canRun(subject, shape, workload, count))
              heats.push({ subject, workload, threads: count });
          }
        }
      }
      return { shape, heats };
    }),
  }));
}
