import { parseArgs } from 'node:util';

export const USAGE = `Usage: npm run bench -- [options]

With no option, runs everything, and saves JSON and plots in tools/bench/results.
A LIST has commas between its items. An item is a whole name, or else a part of names.

  --quick          int32 keys beside the built-in Set, and two threads against one
  --target LIST    only what these targets or claims need
  --workload LIST  only these workloads
  --subject LIST   only these tables and peers
  --threads LIST   these thread counts (default: 1 to the cores, and twice that)
  --list           show the names that the options above take
  --ms N           milliseconds for each timed trial
  --repeats N      timed trials for each figure
  --pristine       do not use other tables and key types first
  --smoke          shrink every workload, only to check that it runs
  --json           print JSON instead of tables
  --out DIR        save results.json and SVG plots there
  --from FILE      report a saved results.json instead of measuring
  --docs           write the figures into docs/benchmarks.md and docs/plots
  -h, --help       show this text`;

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
  const split = (lists?: string[]) => lists?.flatMap((list) => list.split(','));
  const { quick, target, workload, subject, threads, smoke, ms, repeats } = values;
  const partial = Boolean(quick || target || workload || subject || threads || smoke);
  if (values.docs && partial) throw new Error('--docs takes a whole run, or --from a saved one');
  return {
    ...values,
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
