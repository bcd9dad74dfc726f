// Writes results into the docs, between `<!-- bench:NAME -->` and `<!-- /bench:NAME -->`.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { claims, judge } from '../goals';
import { NO_BASELINE, type Results } from '../results';
import { formatRun, formatSection, formatVerdicts } from './tables';

export const PAGE_FILES = ['benchmarks.md', 'internals/experiments.md'];

const REGION = /(<!-- bench:([\w-]+) -->)[\s\S]*?(<!-- \/bench:\2 -->)/g;

export const regionsOf = (page: string): string[] =>
  [...page.matchAll(REGION)].map((match) => match[2]);

/** Fills each region that is named for a measured section. A page with none stays as it is. */
export function fillRegions(page: string, results: Results): string {
  if (results.smoke) throw new Error('the figures of a smoke run do not belong in the docs');
  const contents = new Map(
    results.suites.map((section) => [section.id, formatSection(section, results.figures)]),
  );
  if (!regionsOf(page).some((name) => contents.has(name))) return page;
  contents.set('run', formatRun(results));
  contents.set('claims', formatVerdicts('Claim', judge(claims, results)));
  return page.replace(REGION, (region, open, name, close) =>
    contents.has(name) ? `${open}\n\n${contents.get(name)}\n\n${close}` : region,
  );
}

/** The docs describe this checkout alone. */
const withoutBaseline = (results: Results): Results => ({
  ...results,
  figures: results.figures.filter(({ origin }) => origin !== 'baseline'),
  skipped: results.skipped.filter((reason) => reason !== NO_BASELINE),
});

/** Rewrites the pages in `directory`, and returns the results whose plots they show. */
export function writePages(all: Results, directory: string): Results {
  const results = withoutBaseline(all);
  const pages = PAGE_FILES.map((name) => {
    const file = join(directory, name);
    const page = fillRegions(readFileSync(file, 'utf8'), results);
    writeFileSync(file, page);
    return page;
  });
  const isShown = (id: string) => pages.some((page) => page.includes(`plots/${id}.svg`));
  return { ...results, suites: results.suites.filter(({ id }) => isShown(id)) };
}
