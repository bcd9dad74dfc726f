import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { type Counts, countBuiltIn, countShared, type Pieces } from './count';
import { findInputs, type Input, readPieces, rereadable } from './inputs';
import { parseOptions, USAGE } from './options';
import { megabytes, Progress } from './progress';

const digits = (count: number): string => count.toLocaleString('en-US');
const plural = (count: number, noun: string): string =>
  `${digits(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Times one whole count: starting any workers, reading, decoding and counting. */
async function timed(label: string, inputs: Input[], count: (pieces: Pieces) => Promise<Counts>) {
  const total = inputs.reduce((sum, input) => sum + (input.size ?? NaN), 0);
  const progress = new Progress(label, total);
  const start = performance.now();
  const pieces = readPieces(inputs, (bytes) => progress.advance(bytes));
  const counts = await count(pieces).finally(() => progress.clear());
  const seconds = (performance.now() - start) / 1000;
  const speed = `${megabytes(progress.bytes / seconds)}/s`;
  const timing = `${label.padEnd(24)}${seconds.toFixed(2)} s  ${speed}`;
  return { counts, bytes: progress.bytes, timing };
}

async function main(): Promise<void> {
  const { paths, threads, top, json, compare, help } = parseOptions();
  if (help) return console.log(USAGE);

  // npm runs scripts in the package's directory, and says here where the user was.
  process.chdir(process.env.INIT_CWD ?? '.');
  if (paths.length === 0) paths.push(dirname(createRequire(import.meta.url).resolve('typescript')));
  let inputs = paths.flatMap((path) => findInputs(path));
  if (compare) inputs = await Promise.all(inputs.map(rereadable));

  const label = `shared map, ${plural(threads, 'worker')}`;
  const shared = await timed(label, inputs, (pieces) => countShared(pieces, threads));
  const ranked = [...shared.counts].sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1));
  const words = ranked.reduce((sum, [, count]) => sum + count, 0);
  const summary = [
    `${plural(words, 'word')}, ${digits(ranked.length)} distinct, in ${plural(shared.bytes, 'byte')}`,
    shared.timing,
  ];

  if (compare) {
    const { counts, timing } = await timed('built-in Map, 1 thread', inputs, countBuiltIn);
    if (counts.size !== ranked.length || ranked.some(([word, n]) => counts.get(word) !== n)) {
      throw new Error('the two counts differ; did a file change while it was read?');
    }
    summary.push(timing, 'The counts agree.');
  }

  if (json) {
    console.log(JSON.stringify(ranked));
    if (compare) console.error(summary.join('\n'));
  } else {
    const rows = ranked.slice(0, top).map(([word, n]) => `${digits(n).padStart(11)}  ${word}\n`);
    console.log(`${rows.join('')}${rows.length > 0 ? '\n' : ''}${summary.join('\n')}`);
  }
}

function fail(error: NodeJS.ErrnoException): never {
  // A reader such as `head` closes the pipe when it has seen enough.
  if (error.code === 'EPIPE') process.exit(0);
  console.error(`word-count: ${error.message.replaceAll('\n', ' ')}`);
  process.exit(1);
}

process.stdout.on('error', fail);
main().catch(fail);
