import { claims, pointsOf, samePoint, targets } from './goals';
import { jobs } from './jobs';
import type { Job, Way } from './jobs/job';
import type { PlannedJob } from './jobs/run';
import { narrow, type PlannedSuite, planHeats, pointOf } from './mixes/plan';
import type { Subject } from './mixes/subject';
import { subjects } from './mixes/subjects';
import { defineSuites, type Suite } from './mixes/suites';
import type { Options } from './options';
import { distinct, type Point } from './results';

export const SMOKE = { divisor: 128, ms: 1, repeats: 1, threads: [1, 2] };
const QUICK = {
  workloads: ['int32/64k/'],
  subjects: ['LockFreeSet'],
  threads: [1, 2],
  repeats: 13,
};

export interface Plan {
  jobs: PlannedJob[];
  suites: PlannedSuite[];
}

const goals = [...targets, ...claims];
const wayNames = distinct(jobs.flatMap((job) => job.ways.map(({ name }) => name)));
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

/** A test of whether --workload, --subject and --target all let a point through. */
function filterOf(options: Options, cores: number): (point: Point) => boolean {
  const quick = options.quick ? QUICK : undefined;
  const ids = match(
    'workload',
    [...jobs, ...workloadsOf(defineSuites(cores, 1))].map(({ id }) => id),
    options.workload ?? quick?.workloads,
  );
  const names = match(
    'subject',
    [...subjects.map(({ name }) => name), ...wayNames],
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
  return (point) =>
    ids.includes(point.workload) &&
    names.includes(point.subject) &&
    (!options.target || points.some((other) => samePoint(other, point)));
}

function planSuites(options: Options, cores: number): PlannedSuite[] {
  const quick = options.quick ? QUICK : undefined;
  const smoke = options.smoke ? SMOKE : undefined;
  const suites = defineSuites(cores, smoke?.divisor ?? 1)
    .filter(({ page }) => options.pages.includes(page))
    .map((suite) => ({
      ...suite,
      ms: options.ms ?? smoke?.ms ?? suite.ms,
      repeats: options.repeats ?? smoke?.repeats ?? quick?.repeats ?? suite.repeats,
    }));
  const belongs = (subject: Subject, { groups }: Suite) =>
    subject.groups.some((it) => groups.includes(it));
  const membersOf = (suite: Suite) =>
    subjects.filter((subject) => quick || belongs(subject, suite));
  return planHeats(suites, membersOf, cores, options.threads ?? quick?.threads ?? smoke?.threads);
}

function planJob(job: Job, options: Options): PlannedJob {
  const withThreads = (way: Way): Way[] =>
    way.threads > 1 && options.threads
      ? distinct(options.threads).map((threads) => ({ ...way, threads }))
      : [way];
  return {
    ...job,
    reference: job.ways[0].name,
    passes: options.repeats ?? (options.smoke ? SMOKE.repeats : job.passes),
    ways: job.ways.flatMap(withThreads),
  };
}

/** Keeps the ways that pass, and the jobs that still have any. */
export function narrowJobs(
  planned: PlannedJob[],
  keep: (way: Way, job: Job) => boolean,
): PlannedJob[] {
  return planned
    .map((job) => ({ ...job, ways: job.ways.filter((way) => keep(way, job)) }))
    .filter(({ ways }) => ways.length > 0);
}

/** What the options ask for. */
export function selectPlan(options: Options, cores: number): Plan {
  const wanted = filterOf(options, cores);
  const plan = {
    jobs: narrowJobs(
      options.pages.includes('jobs') ? jobs.map((job) => planJob(job, options)) : [],
      ({ name, threads }, { id }) => wanted({ workload: id, subject: name, threads }),
    ),
    suites: narrow(planSuites(options, cores), (heat) => wanted(pointOf(heat))),
  };
  if (plan.jobs.length + plan.suites.length > 0) return plan;
  throw new Error('these options leave nothing to measure');
}

export function listNames(cores: number): string {
  const line = (name: string, ...texts: (string | undefined)[]) =>
    `  ${name.padEnd(34)}${texts.filter(Boolean).join(': ')}`.trimEnd();
  return [
    'Workloads',
    ...jobs.map(({ id, title, column }) => line(id, title, column)),
    ...workloadsOf(defineSuites(cores, 1)).map(({ id, title, step }) => line(id, title, step)),
    'Subjects',
    ...subjects.map(({ name, groups }) => line(name, groups.join(', '))),
    ...wayNames
      .filter((way) => !subjects.some(({ name }) => name === way))
      .map((way) => line(way, 'jobs')),
    'Targets and claims',
    ...goals.map(({ name, text }) => line(name, text)),
  ].join('\n');
}
