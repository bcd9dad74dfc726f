import { Contender } from './contender';
import { collectGarbage } from './garbage';
import { type Job, jobsOf, type PlannedSuite, pointOf } from './plan';
import type { Progress } from './progress';
import { type Figure, median, type Reading, readingsOf } from './results';
import type { Subject } from './subject';
import type { Shape } from './workload';

/** A warm-up on a fresh table does this share of the operations. */
const WARM_UP_SHARE = 1 / 4;

const mostThreads = (jobs: Job[], subject: Subject): number =>
  Math.max(...jobs.filter((job) => job.subject === subject).map((job) => job.threads));

/** Measures one suite. A subject that fails or answers wrongly drops out, and the rest go on. */
export class SuiteRun {
  readonly figures: Figure[] = [];
  readonly failures: string[] = [];
  private readonly contenders = new Map<Subject, Contender>();
  private readonly warmed = new Set<string>();
  private seed = 0;

  constructor(
    private readonly suite: PlannedSuite,
    private readonly exercised: boolean,
    private readonly progress: Progress,
  ) {}

  async run(): Promise<void> {
    const all = jobsOf([this.suite]);
    for (const subject of new Set(all.map((job) => job.subject))) {
      this.contenders.set(
        subject,
        new Contender(subject, mostThreads(all, subject), this.exercised),
      );
    }
    for (const { shape, jobs } of this.suite.scenarios) await this.runScenario(shape, jobs);
    await Promise.all([...this.contenders.values()].map((contender) => contender.close()));
  }

  private async runScenario(shape: Shape, jobs: Job[]): Promise<void> {
    const subjects = [...new Set(jobs.map((job) => job.subject))];
    const forAll = (action: (contender: Contender, subject: Subject) => Promise<unknown>) =>
      Promise.all(subjects.map((subject) => this.attempt(subject, (it) => action(it, subject))));

    this.progress.show(`${jobs[0].workload.id}: filling`);
    await forAll((contender, subject) => contender.load(shape, mostThreads(jobs, subject)));
    collectGarbage();
    for (const job of jobs.toReversed()) await this.warmUp(shape, job);

    // Each round visits every job, so that a slow spell of the machine falls on all of them.
    const readings = new Map(jobs.map((job) => [job, [] as Reading[][]]));
    for (let round = 0; round < this.suite.repeats; round++) {
      for (const job of round % 2 === 0 ? jobs : jobs.toReversed()) {
        readings.get(job)?.push(await this.measure(shape, job, this.suite.ms));
        this.progress.advance();
      }
    }

    const capacities = new Map<Subject, number | undefined>();
    await forAll(async (it, subject) => capacities.set(subject, (await it.settle()).capacity));
    for (const [job, rounds] of readings) {
      if (this.contenders.has(job.subject)) this.report(job, rounds, capacities.get(job.subject));
    }
  }

  /** Comes to a subject's largest thread count first, which warms all its threads. */
  private async warmUp(shape: Shape, job: Job): Promise<void> {
    const { subject, workload, threads } = job;
    const { style, lookups, adds, skewed, think } = workload;
    const path = [subject.name, style, lookups > 0, adds > 0, skewed, think].join();
    const first = !this.warmed.has(path);
    this.warmed.add(path);
    const operations = workload.operations && Math.ceil(workload.operations * WARM_UP_SHARE);
    // V8 needs longer the first time that it meets a path, and needs it in every thread.
    const ms = this.suite.ms * (first ? 2 + threads : 0.5);
    await this.measure(shape, { ...job, workload: { ...workload, operations } }, ms);
  }

  private async measure(shape: Shape, { subject, workload, threads }: Job, ms: number) {
    this.progress.show(`${workload.id}: ${subject.name}`);
    let readings: Reading[] = [];
    await this.attempt(subject, async (contender) => {
      if (workload.operations) await contender.load(shape, threads);
      const tallies = await contender.run({ workload, threads, ms, seed: this.seed++ });
      if (workload.operations) await contender.settle();
      readings = readingsOf(workload, tallies);
    });
    return readings;
  }

  private async attempt(subject: Subject, action: (contender: Contender) => Promise<unknown>) {
    const contender = this.contenders.get(subject);
    if (!contender) return;
    try {
      await action(contender);
    } catch (error) {
      this.failures.push(`${subject.name} in ${this.suite.id}: ${(error as Error).message}`);
      this.contenders.delete(subject);
      await contender.close();
    }
  }

  private report(job: Job, rounds: Reading[][], capacity?: number): void {
    const { title, step } = job.workload;
    for (const [i, { unit, statistic }] of rounds[0].entries()) {
      const samples = rounds.map((readings) => readings[i].value);
      const labels = { suite: this.suite.id, ...pointOf(job), title, step, unit, statistic };
      this.figures.push({ ...labels, capacity, median: median(samples), samples });
    }
  }
}
