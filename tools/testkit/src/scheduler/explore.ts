/** Ways to choose the plans for a program. Each is seeded, and stops when its budget is spent. */
import { Random, range } from '../random';
import type { Budget } from './budget';
import { MAX_THREADS, type Outcome, type Plan, UNFORCED } from './plan';

export type Runner = (plan: Plan) => Promise<Outcome>;

export interface Effort {
  seed: number;
  budget: Budget;
}

export interface Coverage {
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

  get spent(): boolean {
    return this.budget.spent;
  }

  run(plan: Plan): Promise<Outcome> {
    this.schedules++;
    return this.budget.spend(
      () => this.runner(plan),
      ({ handovers, calls }) => RUN_COST + HANDOVER_COST * handovers + CALL_COST * calls,
    );
  }
}

interface Branch {
  parent?: Branch;
  decision: number;
  thread: number;
}

const switchesOf = (branch?: Branch): [number, number][] =>
  branch ? [...switchesOf(branch.parent), [branch.decision, branch.thread]] : [];

/**
 * Every schedule with up to `bound` preemptions, fewest first (Musuvathi and Qadeer's iterative
 * context bounding). Within one count the order is random, so a short budget takes a sample.
 * `exhausted` is the greatest count of which every schedule was run.
 */
export async function explorePreemptions(
  runner: Runner,
  { seed, budget }: Effort,
  bound = 2,
): Promise<Coverage & { exhausted: number }> {
  const meter = new Meter(runner, budget);
  const random = new Random(seed);
  const levels: (Branch | undefined)[][] = range(bound + 1).map((n) => (n ? [] : [undefined]));
  for (const [preemptions, level] of levels.entries()) {
    while (level.length > 0) {
      if (meter.spent) {
        return { schedules: meter.schedules, complete: false, exhausted: preemptions - 1 };
      }
      const parent = random.take(level);
      const { alternatives } = await meter.run({ switches: switchesOf(parent) });
      for (
        let decision = (parent?.decision ?? -1) + 1;
        decision < alternatives.length;
        decision++
      ) {
        const others = alternatives[decision];
        const children = others & UNFORCED ? levels[preemptions + 1] : level;
        for (let thread = 0; children && thread < MAX_THREADS; thread++) {
          if (others & (1 << thread)) children.push({ parent, decision, thread });
        }
      }
    }
  }
  return { schedules: meter.schedules, complete: true, exhausted: bound };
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
