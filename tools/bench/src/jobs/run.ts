import type { Progress } from '../progress';
import { type Figure, median } from '../results';
import type { Job, Settings, Way } from './job';
import type { Keys } from './keys';
import { NativeSide, ScriptSide, type Side } from './side';

/** Before the first pass, each way does this share of one, untimed. */
const WARM_UP_SHARE = 1 / 8;

export interface PlannedJob extends Job {
  /** The name of the job's first way, which the options may have left out. */
  reference: string;
}

interface Racer {
  way: Way;
  side: Side;
  ms: number;
  items: number;
  /** Millions of items a second, for each pass. */
  samples: number[];
}

/** Measures one job. A way that fails or answers wrongly drops out, and the rest go on. */
export class JobRun {
  readonly figures: Figure[] = [];
  readonly failures: string[] = [];
  private racers: Racer[] = [];
  private expected?: number[];

  constructor(
    private readonly job: PlannedJob,
    private readonly settings: Settings,
    private readonly progress: Progress,
  ) {}

  async run(): Promise<void> {
    const { job, settings } = this;
    this.progress.show(`${job.id}: preparing`);
    const input = await job.input(settings);
    this.expected = job.expected?.(input);
    const sideOf = (way: Way): Side =>
      'program' in way
        ? new NativeSide(job, way, input as Keys)
        : new ScriptSide(job, way, input, settings);
    this.racers = job.ways.map((way) => ({ way, side: sideOf(way), ms: 0, items: 0, samples: [] }));

    await this.atOnce(async ({ way, side }) => {
      // Its threads are new in every pass, so there is nothing to warm.
      if ('selfStarting' in way || job.isCold) return;
      await side.open();
      for (let turn = 0; turn < job.turns * WARM_UP_SHARE; turn++) await side.turn(turn);
      await side.merge();
    });
    for (let pass = 0; pass < job.passes; pass++) {
      if (job.isCold && pass > 0) {
        await this.atOnce(async (racer) => {
          await racer.side.dismiss();
          racer.side = sideOf(racer.way);
        });
      }
      await this.runPass(pass);
    }
    await this.atOnce(({ side }) => side.dismiss());
    this.figures.push(...this.racers.map((racer) => this.figureOf(racer)));
  }

  private async runPass(pass: number): Promise<void> {
    await this.atOnce((racer) => {
      racer.ms = racer.items = 0;
      return racer.side.open();
    });
    for (let turn = 0; turn < this.job.turns; turn++) {
      await this.inRotation(pass + turn, async (racer) => {
        const { ms, items } = await racer.side.turn(turn);
        racer.ms += ms;
        racer.items += items;
      });
    }
    await this.inRotation(pass, async (racer) => {
      racer.ms += await racer.side.merge();
      racer.samples.push(racer.items / racer.ms / 1000);
      this.progress.advance();
    });
    await this.atOnce(async ({ side }) => {
      const answer = await side.answer();
      this.expected ??= answer;
      if (`${answer}` === `${this.expected}`) return;
      throw new Error(`answered ${answer}, expected ${this.expected}`);
    });
  }

  private async atOnce(action: (racer: Racer) => Promise<void>): Promise<void> {
    await Promise.all(this.racers.map((racer) => this.attempt(racer, action)));
  }

  private async inRotation(round: number, action: (racer: Racer) => Promise<void>): Promise<void> {
    const first = round % this.racers.length;
    for (const racer of [...this.racers.slice(first), ...this.racers.slice(0, first)]) {
      this.progress.show(`${this.job.id}: ${racer.way.name}`);
      await this.attempt(racer, action);
    }
  }

  private async attempt(racer: Racer, action: (racer: Racer) => Promise<void>): Promise<void> {
    try {
      await action(racer);
    } catch (error) {
      this.failures.push(`${racer.way.name} in ${this.job.id}: ${(error as Error).message}`);
      this.racers = this.racers.filter((other) => other !== racer);
      await racer.side.dismiss();
    }
  }

  private figureOf({ way, samples }: Racer): Figure {
    const { id, section, title, column, items, reference } = this.job;
    return {
      suite: section,
      workload: id,
      subject: way.name,
      threads: way.threads,
      title,
      step: column,
      unit: `million ${items} a second`,
      origin: way.origin,
      reference: way.name === reference,
      median: median(samples),
      samples,
    };
  }
}
