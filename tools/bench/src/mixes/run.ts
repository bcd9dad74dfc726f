import type { Progress } from '../progress';
import { type Figure, median } from '../results';
import { collectGarbage } from '../threads/garbage';
import { Contender } from './contender';
import { type Heat, heatsOf, type PlannedSuite, pointOf } from './plan';
import { type Reading, readingsOf } from './readings';
import type { Subject } from './subject';
import type { Shape } from './workload';

/** A warm-up on a fresh table does this share of the operations. */
const WARM_UP_SHARE = 1 / 4;
/** The first warm-up of a path lasts this long, or four turns, for each thread and two more. */
const COMPILING_MS = 50;

const mostThreads = (heats: Heat[], subject: Subject): number =>
  Math.max(...heats.filter((heat) => heat.subject === subject).map((heat) => heat.threads));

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
    const all = heatsOf([this.suite]);
    for (const subject of new Set(all.map((heat) => heat.subject))) {
      this.contenders.set(
        subject,
        new Contender(subject, mostThreads(all, subject), this.exercised),
      );
    }
    for (const { shape, heats } of this.suite.scenarios) await this.runScenario(shape, heats);
    await Promise.all([...this.contenders.values()].map((contender) => contender.close()));
  }

  private async runScenario(shape: Shape, heats: Heat[]): Promise<void> {
    const subjects = [...new Set(heats.map((heat) => heat.subject))];
    const forAll = (action: (contender: Contender, subject: Subject) => Promise<unknown>) =>
      Promise.all(subjects.map((subject) => this.attempt(subject, (it) => action(it, subject))));

    this.progress.show(`${heats[0].workload.id}: filling`);
    await forAll((contender, subject) => contender.load(shape, mostThreads(heats, subject)));
    collectGarbage();
    for (const heat of heats.toReversed()) await this.warmUp(shape, heat);

    // Each round visits every heat, so that a slow spell of the machine falls on all of them.
    const readings = new Map(heats.map((heat) => [heat, [] as Reading[][]]));
    for (let round = 0; round < this.suite.repeats; round++) {
      for (const heat of round % 2 === 0 ? heats : heats.toReversed()) {
        readings.get(heat)?.push(await this.measure(shape, heat, this.suite.ms));
        this.progress.advance();
      }
    }

    const capacities = new Map<Subject, number | undefined>();
    await forAll(async (it, subject) => capacities.set(subject, (await it.settle()).capacity));
    for (const [heat, rounds] of readings) {
      if (this.contenders.has(heat.subject))
        this.report(heat, rounds, capacities.get(heat.subject));
    }
  }

  /** Comes to a subject's largest thread count first, which warms all its threads. */
  private async warmUp(shape: Shape, heat: Heat): Promise<void> {
    const { subject, workload, threads } = heat;
    const { style, lookups, adds, skewed, think } = workload;
    const path = [subject.name, style, lookups > 0, adds > 0, skewed, think].join();
    const first = !this.warmed.has(path);
    this.warmed.add(path);
    const operations = workload.operations && Math.ceil(workload.operations * WARM_UP_SHARE);
    // V8 needs longer the first time that it meets a path, and needs it in every thread.
    const turn = this.suite.ms;
    const ms = first ? Math.min(COMPILING_MS, 4 * turn) * (2 + threads) : turn / 2;
    await this.measure(shape, { ...heat, workload: { ...workload, operations } }, ms);
  }

  private async measure(shape: Shape, { subject, workload, threads }: Heat, ms: number) {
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

  private report(heat: Heat, rounds: Reading[][], capacity?: number): void {
    const { title, step } = heat.workload;
    for (const [i, { unit, statistic }] of rounds[0].entries()) {
      const samples = rounds.map((readings) => readings[i].value);
      const labels = { suite: this.suite.id, ...pointOf(heat), title, step, unit, statistic };
      this.figures.push({ ...labels, capacity, median: median(samples), samples });
    }
  }
}
