import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Settings } from './jobs/job';
import { JobRun } from './jobs/run';
import { jobSections } from './jobs/sections';
import { heatsOf, narrow } from './mixes/plan';
import { SuiteRun } from './mixes/run';
import type { Options } from './options';
import { Progress } from './progress';
import { describeMachine, distinct, NO_BASELINE, type Results } from './results';
import { narrowJobs, type Plan, SMOKE, selectPlan } from './select';
import { compile, type Program } from './threads/driver';

const programOf = (entry: object) => (entry as { program?: Program }).program;

function settingsOf({ smoke, pristine, baseline, text }: Options): Settings {
  if (baseline !== undefined && !existsSync(join(baseline, 'packages/lf-hashset/dist/index.js'))) {
    throw new Error(`--baseline takes a built checkout; run 'npm run setup' in ${baseline}`);
  }
  if (text !== undefined && !existsSync(text)) throw new Error(`--text: there is no ${text}`);
  return {
    divisor: smoke ? SMOKE.divisor : 1,
    exercised: !pristine,
    baseline: baseline && resolve(baseline),
    text: text && resolve(text),
  };
}

/** Builds the C++ peers, and leaves out what cannot be run here. */
async function runnable({ jobs, suites }: Plan, { baseline }: Settings) {
  const ways = jobs.flatMap((job) => job.ways);
  const entries = [...ways, ...heatsOf(suites).map((heat) => heat.subject)];
  const programs = distinct(entries.flatMap((entry) => programOf(entry) ?? []));
  const reasons = await Promise.all(programs.map(compile));
  const skipped = programs.flatMap((it, i) => (reasons[i] ? `${it.library}: ${reasons[i]}` : []));
  if (!baseline && ways.some(({ origin }) => origin === 'baseline')) {
    skipped.push(NO_BASELINE);
  }
  const built = (entry: object) => !reasons[programs.indexOf(programOf(entry) as Program)];
  return {
    jobs: narrowJobs(jobs, (way) => built(way) && (way.origin !== 'baseline' || Boolean(baseline))),
    suites: narrow(suites, (heat) => built(heat.subject)),
    skipped: distinct(skipped),
  };
}

const countTrials = ({ jobs, suites }: Plan): number =>
  jobs.reduce((sum, job) => sum + job.ways.length * job.passes, 0) +
  suites.reduce((sum, suite) => sum + heatsOf([suite]).length * suite.repeats, 0);

/** Paths belong to the machine, and are no part of how the results were measured. */
function describeCommand(): string {
  const args = process.argv
    .slice(2)
    .join(' ')
    .replace(/ ?--(out|baseline)[ =].*?(?= --|$)/g, '')
    .replace(/--text[ =].*?(?= --|$)/, '--text FILE')
    .trim();
  return args ? `npm run bench -- ${args}` : 'npm run bench';
}

export async function measure(options: Options): Promise<Results> {
  const machine = describeMachine();
  const settings = settingsOf(options);
  const wanted = selectPlan(options, machine.cores);
  new Progress(countTrials(wanted)).show('building the C++ peers');
  const plan = await runnable(wanted, settings);

  const progress = new Progress(countTrials(plan));
  const runs = [
    ...plan.jobs.map((job) => new JobRun(job, settings, progress)),
    ...plan.suites.map((suite) => new SuiteRun(suite, settings.exercised, progress)),
  ];
  for (const run of runs) await run.run();
  progress.clear();

  const figures = runs.flatMap((run) => run.figures);
  return {
    command: describeCommand(),
    date: new Date().toISOString().slice(0, 10),
    machine,
    smoke: Boolean(options.smoke),
    seconds: process.uptime(),
    suites: [...jobSections, ...plan.suites]
      .filter(({ id }) => figures.some(({ suite }) => suite === id))
      .map(({ id, page, title, axis }) => ({ id, page, title, axis })),
    figures,
    skipped: plan.skipped,
    failures: runs.flatMap((run) => run.failures),
  };
}
