// Results as Markdown, aligned so that it reads as well on a terminal.
import type { Verdict } from './goals';
import { distinct, placeOf } from './panels';
import { type Figure, median, type Results, THROUGHPUT } from './results';

const round = (value: number): string =>
  value.toLocaleString('en-US', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

function table(rows: string[][], alignRight: (column: number) => boolean): string {
  const widths = rows[0].map((_, i) => Math.max(3, ...rows.map((row) => row[i].length)));
  const rule = widths.map((width, i) => '-'.repeat(width - 1) + (alignRight(i) ? ':' : '-'));
  const pad = (cell: string, i: number) => cell[alignRight(i) ? 'padStart' : 'padEnd'](widths[i]);
  return [rows[0], rule, ...rows.slice(1)]
    .map((row) => `| ${row.map(pad).join(' | ')} |`)
    .join('\n');
}

function cell(figure?: Figure): string {
  if (!figure) return '';
  const { median: middle, samples } = figure;
  if (samples.length === 1) return round(middle);
  const spread = (Math.max(...samples) - Math.min(...samples)) / 2 / middle;
  return `${round(middle)} ${`±${Math.round(100 * spread)}%`.padStart(4)}`;
}

function panelTable(title: string, figures: Figure[]): string {
  const columns = distinct(figures.map((figure) => placeOf(figure).column));
  const find = (subject: string, column: string) =>
    figures.find((figure) => figure.subject === subject && placeOf(figure).column === column);
  const ratios: [string, (subject: string) => (Figure | undefined)[]][] = [];
  if (figures[0].unit === THROUGHPUT && columns.includes('1 thread')) {
    if (find('Set', '1 thread'))
      ratios.push(['1 to Set', (it) => [find(it, '1 thread'), find('Set', '1 thread')]]);
    if (columns.includes('2 threads'))
      ratios.push(['2 to 1', (it) => [find(it, '2 threads'), find(it, '1 thread')]]);
  }
  const rows = distinct(figures.map((figure) => figure.subject)).map((subject) => [
    subject,
    ...columns.map((column) => cell(find(subject, column))),
    ...ratios.map(([, pair]) => {
      const [over, under] = pair(subject);
      return over && under ? round(median(over.samples.map((it, i) => it / under.samples[i]))) : '';
    }),
  ]);
  return table([[title, ...columns, ...ratios.map(([heading]) => heading)], ...rows], (i) => i > 0);
}

/** Each suite's tables. `illustrate` gives what to put above them. */
export function formatFigures(
  results: Results,
  illustrate?: (id: string, title: string) => string,
): string {
  const sections = results.suites.flatMap(({ id, title, axis }) => {
    const figures = results.figures.filter((figure) => figure.suite === id);
    const tables = distinct(figures.map((figure) => placeOf(figure).panel)).map((panel) =>
      panelTable(
        panel,
        figures.filter((figure) => placeOf(figure).panel === panel),
      ),
    );
    const caption = `Unit: ${figures[0].unit}.${axis ? ` Columns: ${axis}.` : ''}`;
    return [`### ${title}`, ...(illustrate ? [illustrate(id, title)] : []), caption, ...tables];
  });
  return sections.join('\n\n');
}

const WORDS = { Target: ['met', 'MISSED'], Claim: ['reproduces', 'does not reproduce'] };

export function formatVerdicts(kind: keyof typeof WORDS, verdicts: Verdict[]): string {
  const rows = verdicts.map(({ name, text, wanted, rounds, ratio, holds }) => [
    name,
    text,
    wanted,
    ratio === null ? '' : round(ratio),
    rounds.length > 1 ? `${round(Math.min(...rounds))} to ${round(Math.max(...rounds))}` : '',
    holds === null ? 'not measured' : WORDS[kind][holds ? 0 : 1],
  ]);
  return table([['Name', kind, 'Wanted', 'Ratio', 'Rounds', 'Verdict'], ...rows], (i) => i === 3);
}

export function formatRun({
  command,
  date,
  machine,
  seconds,
  smoke,
  skipped,
  failures,
}: Results): string {
  const { processor, cores, gibibytes, system, node } = machine;
  return [
    `\`${command}\` took ${Math.round(seconds)} s on ${date}: ${processor}, ${cores} cores, ${gibibytes} GiB, ${system}, Node ${node}.`,
    ...(smoke
      ? ['The workloads were shrunk to check that they run. The figures mean nothing.']
      : []),
    ...skipped.map((reason) => `Skipped ${reason}.`),
    ...failures.map((reason) => `FAILED: ${reason}`),
  ].join('\n\n');
}
