import { parseArgs } from 'node:util';
import type { Page } from './results';

export const USAGE = `Usage: npm run bench -- [options]

With no option, runs everything, and saves JSON and plots in tools/bench/results.
A LIST has commas between its items. An item is a whole name, or else a part of names.

  --jobs           only what docs/benchmarks.md shows, and all the targets
  --papers         only what docs/internals/experiments.md shows: the papers' experiments
  --quick          int32 keys beside the built-in Set, and two threads against one
  --target LIST    only what these targets or claims need
  --workload LIST  only these workloads
  --subject LIST   only these tables and peers
  --threads LIST   these thread counts (default: 1 to the cores, and twice that)
  --list           show the names that the options above take
  --baseline DIR   also measure the tables of this other built checkout
  --text PATH      the text for the word count (default: TypeScript's lib files)
  --ms N           milliseconds for each turn of a mix
  --repeats N      turns of each mix, and passes through each job
  --pristine       do not use other tables and key types first
  --smoke          shrink every workload, only to check that it runs
  --json           print JSON instead of tables
  --out DIR        save results.json and SVG plots there
  --from FILE      report a saved results.json instead of measuring
  --docs           write the figures into those pages and docs/plots
  -h, --help       show this text`;

const PAGES: Page[] = ['jobs', 'papers'];

function count(flag: string, text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new Error(`--${flag} takes whole numbers from 1 up, not '${text}'`);
}

export function parseOptions() {
  const flag = { type: 'boolean' } as const;
  const text = { type: 'string' } as const;
  const texts = { type: 'string', multiple: true } as const;
  const { values } = parseArgs({
    options: {
      jobs: flag,
      papers: flag,
      baseline: text,
      text,
      quick: flag,
      target: texts,
      workload: texts,
      subject: texts,
      threads: texts,
      list: flag,
      ms: text,
      repeats: text,
      pristine: flag,
      smoke: flag,
      json: flag,
      out: text,
      from: text,
      docs: flag,
      help: { ...flag, short: 'h' },
    },
  });
  // A comma before a space is part of a name, such as 'FlatMap, slices'.
  const split = (lists?: string[]) => lists?.flatMap((list) => list.split(/,(?! )/));
  const { quick, target, workload, subject, threads, smoke, ms, repeats } = values;
  const partial = Boolean(quick || target || workload || subject || threads || smoke);
  if (values.docs && partial) throw new Error('--docs takes a whole run, or --from a saved one');
  const chosen = PAGES.filter((page) => values[page]);
  return {
    ...values,
    pages: chosen.length > 0 ? chosen : PAGES,
    partial,
    target: split(target),
    workload: split(workload),
    subject: split(subject),
    threads: split(threads)?.map((item) => count('threads', item)),
    ms: ms === undefined ? undefined : count('ms', ms),
    repeats: repeats === undefined ? undefined : count('repeats', repeats),
  };
}

export type Options = ReturnType<typeof parseOptions>;
