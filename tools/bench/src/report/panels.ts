import { distinct, type Figure, ratiosOf } from '../results';

const threadsLabel = (threads: number): string => `${threads} thread${threads === 1 ? '' : 's'}`;

export interface Place {
  panel: string;
  row: string;
  column: string;
}

/** Where a figure goes, in a table or a plot. */
export function placeOf({ title, subject, threads, step, statistic, origin }: Figure): Place {
  const column = step ?? statistic;
  const counted = threadsLabel(threads);
  if (origin) {
    const row = column && threads === 1 ? subject : `${subject} (${counted})`;
    return { panel: title, row, column: column ?? 'Speed' };
  }
  if (column === undefined) return { panel: title, row: subject, column: counted };
  return { panel: `${title}, ${counted}`, row: subject, column };
}

/** The figures that share each value of one part of their place, in order of appearance. */
export function groupBy(part: keyof Place, figures: Figure[]): [string, Figure[]][] {
  return distinct(figures.map((figure) => placeOf(figure)[part])).map((name) => [
    name,
    figures.filter((figure) => placeOf(figure)[part] === name),
  ]);
}

/** A way's speed over that of its job's reference, in each pass, if the reference was measured. */
export function relativeSpeeds(figure: Figure, all: Figure[]): number[] | undefined {
  const reference = all.find((it) => it.reference && it.workload === figure.workload);
  return reference && ratiosOf(figure, reference);
}
