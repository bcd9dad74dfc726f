import { compileDriver } from './native-team';
import type { Options } from './options';
import { distinct } from './panels';
import { jobsOf, narrow, type PlannedSuite } from './plan';
import { Progress } from './progress';
import { describeMachine, type Results } from './results';
import { SuiteRun } from './run';
import { selectJobs } from './select';
import { isNative, type Subject } from './subject';

/** Builds the C++ peers among the subjects. Returns those that cannot be built, with the reason. */
async function findUnavailable(subjects: Subject[]): Promise<Map<Subject, string>> {
  const unavailable = new Map<Subject, string>();
  const compile = subjects.filter(isNative).map(async (subject) => {
    const reason = await compileDriver(subject);
    if (reason) unavailable.set(subject, `${subject.name}: ${reason}`);
  });
  await Promise.all(compile);
  return unavailable;
}

const countTrials = (plan: PlannedSuite[]): number =>
  plan.reduce((sum, suite) => sum + jobsOf([suite]).length * suite.repeats, 0);

export async function measure(options: Options): Promise<Results> {
  const machine = describeMachine();
  const wanted = selectJobs(options, machine.cores);
  new Progress(countTrials(wanted)).show('building the C++ peers');
  const unavailable = await findUnavailable(distinct(jobsOf(wanted).map((job) => job.subject)));
  const plan = narrow(wanted, (job) => !unavailable.has(job.subject));

  const progress = new Progress(countTrials(plan));
  const runs = plan.map((suite) => new SuiteRun(suite, !options.pristine, progress));
  for (const run of runs) await run.run();
  progress.clear();

  // Where the results were saved is no part of how they were measured.
  const args = process.argv
    .slice(2)
    .join(' ')
    .replace(/ ?--out[ =].*?(?= --|$)/, '')
    .trim();
  return {
    command: args ? `npm run bench -- ${args}` : 'npm run bench',
    date: new Date().toISOString().slice(0, 10),
    machine,
    smoke: Boolean(options.smoke),
    seconds: process.uptime(),
    suites: plan
      .filter((_, i) => runs[i].figures.length > 0)
      .map(({ id, title, axis }) => ({ id, title, axis })),
    figures: runs.flatMap((run) => run.figures),
    skipped: [...unavailable.values()],
    failures: runs.flatMap((run) => run.failures),
  };
}
