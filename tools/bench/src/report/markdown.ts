import { median, middleHalf } from '../results';

export const round = (value: number): string =>
  value.toLocaleString('en-US', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

/** Half the range of the middle half of the samples, as a share of their median. */
export function spreadOf(samples: number[]): string {
  if (samples.length === 1) return '';
  const [low, high] = middleHalf(samples);
  return ` ${`±${Math.round((50 * (high - low)) / median(samples))}%`.padStart(4)}`;
}

/** A table in Markdown, aligned so that it reads as well on a terminal. */
export function table(rows: string[][], alignRight: (column: number) => boolean): string {
  const widths = rows[0].map((_, i) => Math.max(3, ...rows.map((row) => row[i].length)));
  const rule = widths.map((width, i) => '-'.repeat(width - 1) + (alignRight(i) ? ':' : '-'));
  const pad = (cell: string, i: number) => cell[alignRight(i) ? 'padStart' : 'padEnd'](widths[i]);
  return [rows[0], rule, ...rows.slice(1)]
    .map((row) => `| ${row.map(pad).join(' | ')} |`)
    .join('\n');
}
