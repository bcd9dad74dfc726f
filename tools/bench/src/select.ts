import { claims, pointsOf, samePoint, targets } from './goals';
import type { Options } from './options';
import { narrow, type PlannedSuite, planJobs, pointOf } from './plan';
import type { Subject } from './subject';
import { subjects } from './subjects';
import { defineSuites, type Suite } from './suites';

const SMOKE = { divisor: 128, ms: 1, repeats: 1, threads: [1, 2] };
const QUICK = {
  workloads: ['int32/64k/'],
  subjects: ['LockFreeSet'],
  threads: [1, 2],
  repeats: 13,
};

const goals = [...targets, ...claims];
const workloadsOf = (suites: Suite[]) =>
  suites.flatMap((suite) => suite.scenarios.flatMap((scenario) => scenario.workloads));

function match(kind: string, names: string[], wanted = names): string[] {
  return wanted.flatMap((item) => {
    const part = item.toLowerCase();
    const exact = names.filter((name) => name.toLowerCase() === part);
    const found = exact.length > 0 ? exact : names.filter((it) => it.toLowerCase().includes(part));
    if (found.length === 0) throw new Error(`no ${kind} matches '${item}'; --list shows them all`);
    return found;
  });
}

/** The jobs that the options ask for. */
export function selectJobs(options: Options, cores: number): PlannedSuite[] {
  const quick = options.quick ? QUICK : undefined;
  const smoke = options.smoke ? SMOKE : undefined;
  const suites = defineSuites(cores, smoke?.divisor ?? 1).map((suite) => ({
    ...suite,
    ms: options.ms ?? smoke?.ms ?? suite.ms,
    repeats: options.repeats ?? smoke?.repeats ?? quick?.repeats ?? suite.repeats,
  }));
  const ids = match(
    'workload',
    workloadsOf(suites).map(({ id }) => id),
    options.workload ?? quick?.workloads,
  );
  const names = match(
    'subject',
    subjects.map(({ name }) => name),
    options.subject ?? quick?.subjects,
  );
  if (quick) names.push('Set');
  const chosen = match(
    'target',
    goals.map(({ name }) => name),
    options.target,
  );
  const points = goals
    .filter(({ name }) => chosen.includes(name))
    .flatMap((it) => pointsOf(it, cores));

  const belongs = (subject: Subject, { groups }: Suite) =>
    subject.groups.some((it) => groups.includes(it));
  const membersOf = (suite: Suite) =>
    subjects.filter((subject) => quick || belongs(subject, suite));
  const threads = options.threads ?? quick?.threads ?? smoke?.threads;
  const plan = narrow(
    planJobs(suites, membersOf, cores, threads),
    (job) =>
      ids.includes(job.workload.id) &&
      names.includes(job.subject.name) &&
      (!options.target || points.some((point) => samePoint(point, pointOf(job)))),
  );
  if (plan.length === 0) throw new Error('these options leave nothing to measure');
  return plan;
}

export function listNames(cores: number): string {
  const line = (name: string, text: string) => `  ${name.padEnd(24)}${text}`;
  return [
    'Workloads',
    ...workloadsOf(defineSuites(cores, 1)).map(({ id, title, step }) =>
      line(id, step ? `${title}: ${step}` : title),
    ),
    'Subjects',
    ...subjects.map(({ name, groups }) => line(name, groups.join(', '))),
    'Targets and claims',
    ...goals.map(({ name, text }) => line(name, text)),
  ].join('\n');
}
