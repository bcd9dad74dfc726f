/** Ways to choose the plans for a program. Each is seeded, and stops when its budget is spent. */
import { Random, range } from '../random';
import type { Budget } from './budget';
import { Frontier, switchesOf } from './frontier';
import type { Outcome, Plan } from './plan';

export type Runner = (plan: Plan) => Promise<Outcome>;

interface Effort {
  seed: number;
  budget: Budget;
}

interface Coverage {
  schedules: number;
  /** Whether no schedule of the kind asked for was left out. */
  complete: boolean;
}

const RUN_COST = 900;
const HANDOVER_COST = 15;
const CALL_COST = 0.2;
const RANDOM_PERIODS = [4, 16, 64, 256];

class Meter {
  schedules = 0;

  constructor(
    private readonly runner: Runner,
    private readonly budget: Budget,
  ) {}

  /** Never before the first run. */
  get spent(): boolean {
    return this.schedules > 0 && this.budget.left <= 0;
  }

  async run(plan: Plan): Promise<Outcome> {
    const outcome = await this.runner(plan);
    this.schedules++;
    this.budget.pay(RUN_COST + HANDOVER_COST * outcome.handovers + CALL_COST * outcome.calls);
    return outcome;
  }
}

/**
 * Every schedule with up to `bound` preemptions (Musuvathi and Qadeer's context bounding), or with
 * a short budget a sample of them.
 * `exhausted` is the greatest count of which every schedule was run.
 */
export async function explorePreemptions(
  runner: Runner,
  { seed, budget }: Effort,
  bound = 2,
): Promise<Coverage & { exhausted: number }> {
  const meter = new Meter(runner, budget);
  const frontier = new Frontier(bound, new Random(seed));
  while (frontier.exhausted < bound && !meter.spent) {
    const branch = frontier.take();
    frontier.extend(branch, await meter.run({ switches: switchesOf(branch) }));
  }
  const { exhausted } = frontier;
  return { schedules: meter.schedules, complete: exhausted === bound, exhausted };
}

/** Random schedules, from rare preemptions to constant ones. `extend` may add to each plan. */
export async function exploreRandomly(
  runner: Runner,
  { seed, budget }: Effort,
  extend: (random: Random) => Plan = () => ({}),
): Promise<Coverage> {
  const meter = new Meter(runner, budget);
  const random = new Random(seed);
  while (!meter.spent) {
    const dice = { seed: random.below(2 ** 31), period: random.pick(RANDOM_PERIODS) };
    await meter.run({ random: dice, ...extend(random) });
  }
  return { schedules: meter.schedules, complete: false };
}

/** Stops thread 0 at each of its scheduling points in turn, once for each of the `plansAt` it. */
export async function exploreStops(
  runner: Runner,
  { seed, budget }: Effort,
  plansAt: (at: number) => Plan[],
): Promise<Coverage> {
  const meter = new Meter(runner, budget);
  const random = new Random(seed);
  const undisturbed = await meter.run({});
  const plans = range(undisturbed.threads[0].points).flatMap(plansAt);
  while (plans.length > 0 && !meter.spent) await meter.run(random.take(plans));
  return { schedules: meter.schedules, complete: plans.length === 0 };
}
