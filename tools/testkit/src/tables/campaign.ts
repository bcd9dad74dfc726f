/** The scheduled tests of one variant. */
import { Random, range } from '../random';
import { Budget } from '../scheduler/budget';
import {
  explorePreemptions,
  exploreRandomly,
  exploreStops,
  type Runner,
} from '../scheduler/explore';
import type { Plan } from '../scheduler/plan';
import type { Scheduler } from '../scheduler/scheduler';
import { Case } from './case';
import type { Loaded } from './load';
import type { Subject } from './registration';
import type { Scenario } from './scenario';
import { randomScenario } from './scenarios';
import type { ShapeName } from './shapes';
import type { Tally } from './tally';

/** What a random scenario may cost before the next takes over. */
const RANDOM_SCENARIO_BUDGET = 60_000;

export class Campaign {
  constructor(
    private readonly scheduler: Scheduler,
    private readonly subject: Subject,
    private readonly loaded: Loaded,
    private readonly seed: number,
    private readonly deep: boolean,
    private readonly tally: Tally,
  ) {}

  async races(scenarios: Scenario[], budget: Budget): Promise<void> {
    await this.forEachCase(scenarios, budget, async (fitted, share) => {
      const effort = { seed: this.seed, budget: share };
      const { exhausted } = await explorePreemptions(
        this.runner(fitted, 'bounded schedules'),
        effort,
      );
      this.tally.add('races');
      this.tally.add('races exhausted to 1 preemption', Number(exhausted >= 1));
      this.tally.add('races exhausted to 2 preemptions', Number(exhausted >= 2));
    });
  }

  async stops(scenarios: Scenario[], fate: 'stall' | 'kill', budget: Budget): Promise<void> {
    await this.forEachCase(scenarios, budget, async (fitted, share) => {
      const afterKill = fitted.script.threads.length;
      // With locks there are two more things to see: waiters time out, and recovery frees them.
      const plansAt = (at: number): Plan[] => [
        { stop: { at, fate } },
        ...(fate === 'kill' && this.subject.blocks ? [{ stop: { at, fate }, afterKill }] : []),
      ];
      const allowance = fitted.script.everyStep ? new Budget(Infinity) : share;
      const effort = { seed: this.seed, budget: allowance };
      const { complete } = await exploreStops(this.runner(fitted, `${fate}s`), effort, plansAt);
      this.tally.add(`${fate} scenarios`);
      this.tally.add(`${fate} scenarios exhausted`, Number(complete));
    });
  }

  /** A third of the runs kill a thread, and recover it while the others go on. */
  async random(budget: Budget): Promise<void> {
    const random = new Random(this.seed);
    do {
      const seed = random.below(2 ** 30);
      const fitted = await this.fit(randomScenario(seed), random.pick(this.subject.shapes), seed);
      const { points } = (await fitted.run({})).threads[0];
      const effort = { seed, budget: budget.atMost(RANDOM_SCENARIO_BUDGET) };
      await exploreRandomly(this.runner(fitted, 'random schedules'), effort, (dice) =>
        dice.below(3) === 0
          ? {
              stop: { at: dice.below(points), fate: 'kill' },
              afterKill: fitted.script.threads.length,
            }
          : {},
      );
    } while (budget.left > 0);
  }

  fit(scenario: Scenario, shape: ShapeName, seed: number): Promise<Case> {
    const { subject, loaded } = this;
    return Case.fit(this.scheduler, { subject, loaded, shape, seed }, scenario);
  }

  /**
   * Takes each scenario in one shape, the shortest first, so that what they leave goes to the
   * longer ones. A soak goes on to the next shapes for as long as its budget lasts.
   */
  private async forEachCase(
    scenarios: Scenario[],
    budget: Budget,
    explore: (fitted: Case, share: Budget) => Promise<void>,
  ): Promise<void> {
    for (const pass of range(this.deep ? this.subject.shapes.length : 1)) {
      if (pass > 0 && budget.left <= 0) return;
      const cases = await this.casesOf(scenarios, pass);
      for (const [index, fitted] of cases.entries()) {
        await explore(fitted, budget.share(cases.length - index));
      }
    }
  }

  private async casesOf(scenarios: Scenario[], pass: number): Promise<Case[]> {
    const { grows, shrinks } = this.subject;
    const cases: { fitted: Case; size: number }[] = [];
    for (const [index, scenario] of scenarios.entries()) {
      const { reaches, shapes = this.subject.shapes } = scenario;
      if ((reaches === 'growth' && !grows) || (reaches === 'shrinking' && !shrinks)) continue;
      const seed = this.seed + index + pass;
      const fitted = await this.fit(scenario, shapes[seed % shapes.length], seed);
      const { threads } = await fitted.run({});
      cases.push({ fitted, size: threads.reduce((product, { points }) => product * points, 1) });
    }
    return cases.sort((a, b) => a.size - b.size).map(({ fitted }) => fitted);
  }

  private runner(fitted: Case, label: string): Runner {
    return async (plan) => {
      const performance = await fitted.run(plan);
      this.tally.add(label);
      this.tally.add('scheduled Atomics calls', performance.calls);
      for (const event of performance.events) this.tally.add(`runs with ${event}`);
      this.tally.raise('most bytes stranded by a kill', performance.strandedBytes);
      return performance;
    };
  }
}
