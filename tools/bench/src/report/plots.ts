import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, View } from 'vega';
import { compile, type TopLevelSpec } from 'vega-lite';
import {
  distinct,
  type Figure,
  MICROSECONDS,
  middleHalf,
  type Results,
  type Section,
  THROUGHPUT,
} from '../results';
import { jobSpec } from './job-plots';
import { placeOf } from './panels';

/** Sweeps of throughput are lines, pauses are dots on a log scale, and the rest are bars. */
function mixSpec({ title, axis }: Section, figures: Figure[]): TopLevelSpec {
  const values = figures.map((figure) => ({
    ...placeOf(figure),
    subject: figure.subject,
    median: figure.median,
    low: middleHalf(figure.samples)[0],
    high: middleHalf(figure.samples)[1],
  }));
  const inOrder = (field: 'panel' | 'column' | 'subject') => {
    const domain = distinct(values.map((value) => value[field]));
    return { field, type: 'nominal', title: null, sort: domain };
  };
  const { unit } = figures[0];
  const logarithmic = unit === MICROSECONDS;
  const scale = logarithmic ? { type: 'log' } : {};
  const measure = (field: string) => ({
    field,
    type: 'quantitative',
    title: unit,
    scale,
    axis: { tickCount: 5 },
  });
  const subjects = inOrder('subject');

  const lines = {
    width: 260,
    height: 220,
    encoding: {
      x: { ...inOrder('column'), title: axis, axis: { labelAngle: 0 }, scale: { padding: 0.2 } },
      color: {
        ...subjects,
        scale: { scheme: subjects.sort.length > 10 ? 'category20' : 'tableau10' },
      },
    },
    layer: [
      { mark: { type: 'line', point: true }, encoding: { y: measure('median') } },
      { mark: 'rule', encoding: { y: measure('low'), y2: { field: 'high' } } },
    ],
  };
  const bars = {
    width: 300,
    height: { step: 9 },
    encoding: { y: subjects, yOffset: inOrder('column') },
    layer: [
      {
        mark: logarithmic ? { type: 'circle', size: 70, opacity: 1 } : 'bar',
        encoding: { x: measure('median'), color: inOrder('column') },
      },
      { mark: 'rule', encoding: { x: measure('low'), x2: { field: 'high' } } },
    ],
  };
  const sweep = axis !== undefined && unit === THROUGHPUT;
  return {
    title: { text: title, anchor: 'start' },
    columns: sweep ? 3 : 2,
    concat: inOrder('panel').sort.map((panel) => ({
      title: { text: panel, fontWeight: 'normal' },
      data: { values: values.filter((value) => value.panel === panel) },
      ...(sweep ? lines : bars),
    })),
    config: { legend: { labelLimit: 200 } },
    padding: 12,
  } as TopLevelSpec;
}

/** Writes one SVG file for each suite, named by its id. */
export async function writePlots(results: Results, directory: string): Promise<void> {
  mkdirSync(directory, { recursive: true });
  for (const suite of results.suites) {
    const figures = results.figures.filter((figure) => figure.suite === suite.id);
    const spec = figures[0].origin ? jobSpec(suite.title, figures) : mixSpec(suite, figures);
    const view = new View(parse(compile(spec).spec), { renderer: 'none' });
    // One title serves a screen reader better than a role on each mark: the tables have the figures.
    const svg = (await view.toSVG())
      .replace(/ (role|aria-[a-z]+)="[^"]*"/g, '')
      .replace('>', `><title>${suite.title}</title>`);
    writeFileSync(join(directory, `${suite.id}.svg`), `${svg}\n`);
  }
}
