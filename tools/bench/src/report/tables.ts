// Results as Markdown.
import type { Verdict } from '../goals';
import {
  type Figure,
  median,
  middleHalf,
  type Results,
  ratiosOf,
  type Section,
  THROUGHPUT,
} from '../results';
import { round, spreadOf, table } from './markdown';
import { groupBy, placeOf, relativeSpeeds } from './panels';

/** A job's cell has the spread of its ratio, which the turns are there to keep small. */
function cell(figure: Figure | undefined, panel: Figure[]): string {
  if (!figure) return '';
  const ratios = relativeSpeeds(figure, panel);
  if (!ratios) return round(figure.median) + spreadOf(figure.samples);
  if (figure.reference) return round(figure.median);
  return `${round(figure.median)} (${round(median(ratios))}×${spreadOf(ratios).replace('  ', ' ')})`;
}

function panelTable(title: string, figures: Figure[]): string {
  const columns = groupBy('column', figures).map(([column]) => column);
  const find = (row: string, column: string) =>
    figures.find((figure) => placeOf(figure).row === row && placeOf(figure).column === column);
  const ratios: [string, (row: string) => (Figure | undefined)[]][] = [];
  if (figures[0].unit === THROUGHPUT && columns.includes('1 thread')) {
    if (find('Set', '1 thread'))
      ratios.push(['1 to Set', (it) => [find(it, '1 thread'), find('Set', '1 thread')]]);
    if (columns.includes('2 threads'))
      ratios.push(['2 to 1', (it) => [find(it, '2 threads'), find(it, '1 thread')]]);
  }
  const rows = groupBy('row', figures).map(([row]) => [
    row,
    ...columns.map((column) => cell(find(row, column), figures)),
    ...ratios.map(([, pair]) => {
      const [over, under] = pair(row);
      return over && under ? round(median(ratiosOf(over, under))) : '';
    }),
  ]);
  return table([[title, ...columns, ...ratios.map(([heading]) => heading)], ...rows], (i) => i > 0);
}

/** A section's tables, with a caption wherever the unit changes. */
export function formatSection({ id, axis }: Section, all: Figure[]): string {
  const panels = groupBy(
    'panel',
    all.filter((figure) => figure.suite === id),
  );
  const parts = panels.flatMap(([panel, figures], i) => {
    const { unit } = figures[0];
    const caption = `Unit: ${unit}.${axis ? ` Columns: ${axis}.` : ''}`;
    return [...(unit === panels[i - 1]?.[1][0].unit ? [] : [caption]), panelTable(panel, figures)];
  });
  return parts.join('\n\n');
}

export const formatFigures = ({ suites, figures }: Results): string =>
  suites
    .map((section) => `### ${section.title}\n\n${formatSection(section, figures)}`)
    .join('\n\n');

const WORDS = { Target: ['met', 'MISSED'], Claim: ['reproduces', 'does not reproduce'] };

export function formatVerdicts(kind: keyof typeof WORDS, verdicts: Verdict[]): string {
  const rows = verdicts.map(({ name, text, wanted, rounds, ratio, holds }) => [
    name,
    text,
    wanted,
    ratio === null ? '' : round(ratio),
    rounds.length > 1 ? middleHalf(rounds).map(round).join(' to ') : '',
    holds === null ? 'not measured' : WORDS[kind][holds ? 0 : 1],
  ]);
  return table(
    [['Name', kind, 'Wanted', 'Ratio', 'Middle half', 'Verdict'], ...rows],
    (i) => i === 3,
  );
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
