/** A scenario fitted to one table, whose failures say how to replay them. */
import { range } from '../random';
import type { Plan } from '../scheduler/plan';
import { ScheduleFailure, type Scheduler } from '../scheduler/scheduler';
import { formatTrace } from '../scheduler/trace';
import type { Scenario, Script, Sizes } from './scenario';
import type { ShapeName } from './shapes';
import type { Setting } from './specimen';
import { type Performance, Stage, spanOf } from './stage';

/** All that decides a run. */
export interface Replay {
  variant: string;
  scenario: string;
  shape: ShapeName;
  seed: number;
  plan: Plan;
}

const BURSTS = [1, 2, 4, 8, 16, 32, 64];
const CALLS_SHOWN_PER_TURN = 3;
const TURNS_SHOWN = 10;

export class Case {
  private constructor(
    private readonly stage: Stage,
    private readonly identity: Omit<Replay, 'plan'>,
    readonly script: Script,
  ) {}

  static async fit(scheduler: Scheduler, setting: Setting, scenario: Scenario): Promise<Case> {
    const { subject, shape, seed } = setting;
    const identity = { variant: subject.name, scenario: scenario.name, shape, seed };
    const stageFor = ({ threads, ...rest }: Script): Stage =>
      new Stage(scheduler, setting, { ...rest, roles: threads.map((calls) => ({ calls })) });
    const span = spanOf(setting);
    const { reaches } = scenario;
    const candidates = BURSTS.flatMap((burst) =>
      range(span + 2).map((n): Sizes => ({ span, n, burst, seed })),
    );
    for (const sizes of candidates) {
      const script = scenario.script(sizes);
      if (reaches) {
        const alone = { ...script, threads: script.threads.slice(0, 1) };
        const { events } = await new Case(stageFor(alone), identity, alone).run({});
        if (!events.includes(reaches)) continue;
      }
      return new Case(stageFor(script), identity, script);
    }
    throw new Error(
      `"${scenario.name}" never causes ${reaches} in a ${shape} of ${subject.name}, ` +
        'as stats() shows it. Give smaller `tiny` options, or correct `grows` or `shrinks`.',
    );
  }

  async run(plan: Plan): Promise<Performance> {
    try {
      return await this.stage.run(plan);
    } catch (error) {
      if (!(error instanceof ScheduleFailure)) throw error;
      // A run that had to be cut off has no threads to report, and would only hang again.
      const again = error.threads.length > 0 ? await this.trace(plan) : error;
      const steps = again
        ? formatTrace(again.threads, CALLS_SHOWN_PER_TURN, TURNS_SHOWN)
        : 'It did not fail again.';
      throw new Error(this.explain(error, steps));
    }
  }

  /** Runs one plan, and if it fails shows every call. */
  async replay(plan: Plan): Promise<void> {
    const failure = await this.trace(plan);
    if (failure)
      throw new Error(this.explain(failure, formatTrace(failure.threads, Infinity, Infinity)));
  }

  private async trace(plan: Plan): Promise<ScheduleFailure | undefined> {
    try {
      await this.stage.run(plan, true);
      return undefined;
    } catch (error) {
      if (error instanceof ScheduleFailure) return error;
      throw error;
    }
  }

  private explain({ reason, plan }: ScheduleFailure, steps: string): string {
    const { scenario, shape } = this.identity;
    const { setup, threads, room } = this.script;
    const list = (calls: unknown[][]): string =>
      calls.map(([method, ...args]) => `${method}(${args.join(', ')})`).join(' ');
    return [
      reason,
      `Scenario: ${scenario}, on a ${shape}`,
      `  set-up: ${list(setup)}${room === undefined ? '' : `, leaving ${room} bytes of room`}`,
      ...threads.map((calls, thread) => `  thread ${thread}: ${list(calls)}`),
      'Schedule:',
      steps,
      'To replay it, run this test file with',
      `  THREADHASH_REPLAY='${JSON.stringify({ ...this.identity, plan })}'`,
    ].join('\n');
  }
}
