import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { claims, judge, targets } from './goals';
import { measure } from './measure';
import { parseOptions, USAGE } from './options';
import { writePages } from './report/docs';
import { formatFigures, formatRun, formatVerdicts } from './report/tables';
import type { Results } from './results';
import { listNames } from './select';

const DOCS = fileURLToPath(new URL('../../../docs', import.meta.url));
const RESULTS = fileURLToPath(new URL('../results', import.meta.url));

/** The plotting library takes longer to load than a quick run can spare. */
async function plot(results: Results, directory: string): Promise<void> {
  await (await import('./report/plots')).writePlots(results, directory);
}

function readResults(file: string): Results {
  const text = readFileSync(file, 'utf8');
  try {
    const results = JSON.parse(text);
    if (Array.isArray(results.figures) && results.machine) return results;
  } catch {}
  throw new Error(`${file} is not a results.json of this benchmark`);
}

async function main(): Promise<void> {
  const options = parseOptions();
  if (options.help) return console.log(USAGE);
  if (options.list) return console.log(listNames(availableParallelism()));

  // npm runs scripts in the package's directory, and says here where the user was.
  process.chdir(process.env.INIT_CWD ?? '.');
  const out = options.out ?? (options.partial || options.from ? undefined : RESULTS);
  if (out) mkdirSync(out, { recursive: true });

  const results = options.from ? readResults(options.from) : await measure(options);
  const verdicts = { Target: judge(targets, results), Claim: judge(claims, results) };
  const json = JSON.stringify({ ...results, targets: verdicts.Target, claims: verdicts.Claim });
  const tables = (['Target', 'Claim'] as const).flatMap((kind) => {
    const shown = verdicts[kind].filter(
      ({ holds }) => holds !== null || !(options.partial || options.pages.length === 1),
    );
    return shown.length > 0 ? [formatVerdicts(kind, shown)] : [];
  });
  console.log(
    options.json ? json : [formatFigures(results), ...tables, formatRun(results)].join('\n\n'),
  );
  if (results.failures.length > 0) process.exitCode = 1;

  if (out) {
    writeFileSync(join(out, 'results.json'), json);
    await plot(results, out);
    console.error(`Saved results.json and plots in ${out}`);
  }
  if (options.docs) {
    await plot(writePages(results, DOCS), join(DOCS, 'plots'));
  }
}

main().catch((error) => {
  console.error(`bench: ${error.message.replaceAll('\n', ' ')}`);
  process.exit(1);
});
