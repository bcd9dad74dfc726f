import type { Figure } from './results';

const threadsLabel = (threads: number): string => `${threads} thread${threads === 1 ? '' : 's'}`;

/** Where a figure goes, in a table or a plot: subjects are the rows of each panel. */
export function placeOf({ title, threads, step, statistic }: Figure): {
  panel: string;
  column: string;
} {
  const column = step ?? statistic;
  if (column === undefined) return { panel: title, column: threadsLabel(threads) };
  return { panel: `${title}, ${threadsLabel(threads)}`, column };
}

export const distinct = <T>(values: T[]): T[] => [...new Set(values)];
