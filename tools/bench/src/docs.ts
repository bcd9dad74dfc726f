import { claims, judge, targets } from './goals';
import { formatFigures, formatRun, formatVerdicts } from './report';
import type { Results } from './results';

/** Replaces what lies between `<!-- bench:NAME -->` and `<!-- /bench:NAME -->` for each region. */
export function fillRegions(page: string, results: Results): string {
  if (results.smoke) throw new Error('the figures of a smoke run do not belong in the docs');
  const regions = {
    run: formatRun(results),
    targets: formatVerdicts('Target', judge(targets, results)),
    claims: formatVerdicts('Claim', judge(claims, results)),
    figures: formatFigures(results, (id, title) => `![${title}](plots/${id}.svg)`),
  };
  return Object.entries(regions).reduce((text, [name, content]) => {
    const region = new RegExp(`(<!-- bench:${name} -->)[^]*(<!-- /bench:${name} -->)`);
    if (!region.test(text)) throw new Error(`the page has no region <!-- bench:${name} -->`);
    return text.replace(region, (_, open, close) => `${open}\n\n${content}\n\n${close}`);
  }, page);
}
