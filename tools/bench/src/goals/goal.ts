import { LONGEST, median, type Point, type Results } from '../results';

/** What a point measured in one round, or NaN if it was not measured. */
export type Lookup = (workload: string, subject: string, threads: number) => number;

const SENSES = {
  'at least': (ratio: number, bound: number) => ratio >= bound,
  above: (ratio: number, bound: number) => ratio > bound,
  below: (ratio: number, bound: number) => ratio < bound,
  'at most': (ratio: number, bound: number) => ratio <= bound,
};

/** A ratio within one run, and the bound that it should keep. */
export interface Goal {
  name: string;
  text: string;
  ratio(at: Lookup, cores: number): number;
  bound: number;
  /** Default: at least. */
  sense?: keyof typeof SENSES;
}

/** One subject against the best of some others. Without a thread count, on all cores. */
export const versus =
  (workload: string, subject: string, rivals: string[], threads?: number): Goal['ratio'] =>
  (at, cores) =>
    at(workload, subject, threads ?? cores) /
    Math.max(...rivals.map((rival) => at(workload, rival, threads ?? cores)));

export function goal(
  name: string,
  text: string,
  ratio: Goal['ratio'],
  bound: number,
  sense?: Goal['sense'],
): Goal {
  return { name, text, ratio, bound, sense };
}

/** The points that a goal's ratio is made of. */
export function pointsOf({ ratio }: Goal, cores: number): Point[] {
  const points: Point[] = [];
  ratio((workload, subject, threads) => points.push({ workload, subject, threads }), cores);
  return points;
}

export const samePoint = (a: Point, b: Point): boolean =>
  a.workload === b.workload && a.subject === b.subject && a.threads === b.threads;

export interface Verdict {
  name: string;
  text: string;
  wanted: string;
  /** The ratio in each round in which all its parts were measured. */
  rounds: number[];
  /** The median of the rounds. This and `holds` are null where there are none. */
  ratio: number | null;
  holds: boolean | null;
}

/** Takes each ratio round by round, which cancels much of a machine's drift in speed. */
export function judge(goals: Goal[], { figures, machine, smoke }: Results): Verdict[] {
  const judged = smoke ? [] : figures.filter(({ statistic = LONGEST }) => statistic === LONGEST);
  const inRound =
    (round: number): Lookup =>
    (workload, subject, threads) =>
      judged.find((it) => samePoint(it, { workload, subject, threads }))?.samples[round] ?? NaN;
  const length = Math.max(0, ...judged.map(({ samples }) => samples.length));
  return goals.map((goal) => {
    const { name, text, bound, sense = 'at least' } = goal;
    const all = Array.from({ length }, (_, round) => goal.ratio(inRound(round), machine.cores));
    const rounds = all.filter((ratio) => !Number.isNaN(ratio));
    const ratio = rounds.length > 0 ? median(rounds) : null;
    const holds = ratio === null ? null : SENSES[sense](ratio, bound);
    return { name, text, wanted: `${sense} ${bound}`, rounds, ratio, holds };
  });
}
