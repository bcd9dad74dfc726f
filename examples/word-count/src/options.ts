import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';

/** Each worker costs megabytes, so a slip of the finger should not start thousands. */
const MAX_THREADS = 256;

export const USAGE = `Usage: npm start -- [options] [FILE|DIR…]

Counts words with several workers that write into one shared map. A word is a run
of Unicode letters, marks and digits. Case is kept, and combining accents count as
the composed form (NFC). Files are UTF-8, or UTF-16 with a byte-order mark; - is
standard input. With no path, counts TypeScript's lib files and compares.

  --threads N  workers (default: one for each core)
  --top N      words to show (default: 10)
  --json       print only [[word, count], …], with all words
  --compare    also count with a built-in Map on one thread, and with a Map in each
               worker, merged at the end; check that the counts agree
  -h, --help   show this text`;

export interface Options {
  paths: string[];
  threads: number;
  top: number;
  json: boolean;
  compare: boolean;
  help: boolean;
}

function wholeNumber(flag: string, text: string, least: number, most = Infinity): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  const range = most === Infinity ? '' : ` from ${least} to ${most}`;
  throw new Error(`${flag} takes a whole number${range}, not '${text}'`);
}

export function parseOptions(): Options {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      threads: { type: 'string', default: `${Math.min(availableParallelism(), MAX_THREADS)}` },
      top: { type: 'string', default: '10' },
      json: { type: 'boolean', default: false },
      compare: { type: 'boolean', default: false },
      help: { type: 'boolean', short: 'h', default: false },
    },
  });
  return {
    ...values,
    paths: positionals,
    threads: wholeNumber('--threads', values.threads, 1, MAX_THREADS),
    top: wholeNumber('--top', values.top, 0),
    compare: values.compare || positionals.length === 0,
  };
}
