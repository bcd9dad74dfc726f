// Plots of jobs: each way's speed over that of the job's reference.
import type { TopLevelSpec } from 'vega-lite';
import { distinct, type Figure, median, middleHalf, type Origin } from '../results';
import { relativeSpeeds } from './panels';

const COLOURS: Record<Origin, string> = {
  threadhash: '#1f6fb5',
  JavaScript: '#a5abb3',
  'C++': '#e0a040',
  baseline: '#9cc3e6',
};

function labelOf({ subject, origin, threads }: Figure, job: Figure[]): string {
  const isAlone = threads === 1 && job.some((other) => other.threads > 1);
  return subject + (origin === 'C++' ? ', in C++' : '') + (isAlone ? ', on one thread' : '');
}

/** One job's bars. */
function panelOf(figures: Figure[], longest: number): object {
  const { title, step } = figures[0];
  const values = figures.map((figure) => {
    const ratios = relativeSpeeds(figure, figures) ?? [];
    const [low, high] = middleHalf(ratios);
    const ratio = median(ratios);
    const label = `${ratio.toFixed(ratio < 1 ? 2 : 1)}×`;
    return {
      row: labelOf(figure, figures),
      colour: COLOURS[figure.origin as Origin],
      ratio,
      low,
      high,
      label,
    };
  });
  const scale = { domain: [0, 1.15 * longest] };
  const at = (field: string) => ({ field, type: 'quantitative', scale, axis: null });
  return {
    title: {
      text: step ? `${title}: ${step}` : title,
      anchor: 'start',
      frame: 'group',
      fontSize: 12,
    },
    width: 220,
    height: { step: 20 },
    data: { values },
    encoding: {
      y: { field: 'row', sort: null, title: null, axis: { ticks: false, labelPadding: 6 } },
    },
    layer: [
      { mark: 'bar', encoding: { x: at('ratio'), color: { field: 'colour', scale: null } } },
      { mark: 'rule', encoding: { x: at('low'), x2: { field: 'high' } } },
      {
        mark: { type: 'text', align: 'left', dx: 5 },
        encoding: { x: at('high'), text: { field: 'label' } },
      },
    ],
  };
}

/** Without its reference, a job has nothing to show. */
export function jobSpec(title: string, figures: Figure[]): TopLevelSpec {
  const jobs = distinct(figures.filter((it) => it.reference).map(({ workload }) => workload));
  const longest = Math.max(
    ...figures.map((figure) => middleHalf(relativeSpeeds(figure, figures) ?? [0])[1]),
  );
  return {
    title: {
      text: title,
      subtitle: 'Speed as a multiple of the first bar’s. Longer is faster.',
      anchor: 'start',
      fontSize: 15,
      offset: 14,
    },
    columns: 2,
    concat: jobs.map((id) =>
      panelOf(
        figures.filter(({ workload }) => workload === id),
        longest,
      ),
    ),
    config: { view: { stroke: null }, axis: { labelFontSize: 12, labelLimit: 0 } },
    padding: 12,
  } as TopLevelSpec;
}
