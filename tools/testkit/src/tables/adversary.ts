/**
 * The test of wait-freedom. After each `Atomics` call of a victim, rivals complete whole operations
 * on its key, and force resizes. A wait-free call ends all the same.
 */
import { range } from '../random';
import { Scheduler } from '../scheduler/scheduler';
import type { Call, KeyCall } from './calls';
import { load } from './load';
import { type Registration, scheduled, subjectsOf } from './registration';
import { drain, FAR, fill } from './scenarios';
import type { ShapeName } from './shapes';
import { Stage, spanOf } from './stage';

export interface Harassment {
  /** The victim's call. The rivals write key 0. */
  call: Call;
  /** Default: the first. */
  variant?: string;
  /** Default `'int32 map'`. */
  shape?: ShapeName;
  /** The rivals give up after so many of the victim's steps. Default 2000. */
  patience?: number;
  /** Default 1. */
  rivals?: number;
  /** Whether the rivals also fill and empty the table, in turn. Default true. */
  resize?: boolean;
  /** Replaces the rivals' calls: they make one round after each step, and repeat the list. */
  rounds?: Call[][];
  /** Default: keys 0 to 2 are present. */
  setup?: KeyCall[];
  /** Whether the steps include taking and returning the victim's lease. Default false. */
  cold?: boolean;
  seed?: number;
}

export interface Ordeal {
  /** The victim's `Atomics` calls. */
  steps: number;
  /** Whether it was still at work when the rivals gave up. */
  starved: boolean;
}

/** Leaves key 0 present, with a value that it has not had before. In a set, replaces the key. */
const ON_THE_KEY: Call[] = [['increment', 0, 1]];
const ON_THE_MEMBER: Call[] = [
  ['delete', 0],
  ['tryAdd', 0, 1],
];
const CALLS_PER_STEP = 100_000;

/** Runs one call against the adversary. Throws if the history or the heap is wrong afterwards. */
export async function harass(table: Registration, harassment: Harassment): Promise<Ordeal> {
  const { call, variant, shape = 'int32 map', patience = 2000, rivals = 1, seed = 1 } = harassment;
  const { resize = true, setup = fill(3), cold } = harassment;
  const subject = subjectsOf(table)
    .map(scheduled)
    .find(({ name }) => name === (variant ?? name));
  if (!subject) throw new RangeError(`No variant is called ${variant}`);
  const setting = { subject, loaded: await load(subject), shape, seed };
  const span = resize ? 2 * spanOf(setting) : 0;
  const contest = shape.endsWith('set') ? ON_THE_MEMBER : ON_THE_KEY;
  const { rounds = [fill, drain].map((change) => [...change(span, FAR), ...contest]) } = harassment;
  const roles = [{ calls: [call] }, ...range(rivals).map(() => ({ rounds }))];
  const scheduler = new Scheduler();
  try {
    const cast = { setup, roles, cold, maxCalls: patience * CALLS_PER_STEP, maxBytes: 1 << 24 };
    const { threads } = await new Stage(scheduler, setting, cast).run({ harass: patience });
    return { steps: threads[0].calls, starved: threads[0].calls > patience };
  } finally {
    await scheduler.close();
  }
}
