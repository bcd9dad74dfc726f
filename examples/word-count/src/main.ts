import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { countAlone, countApart } from './compare/count';
import { countShared } from './count';
import { findInputs, type Input, rereadable } from './inputs';
import { parseOptions, USAGE } from './options';
import { cutIntoPieces, type Pieces } from './pieces';
import { megabytes, Progress } from './progress';

const digits = (count: number): string => count.toLocaleString('en-US');
const plural = (count: number, noun: string): string =>
  `${digits(count)} ${noun}${count === 1 ? '' : 's'}`;

/** Sorts only the words that are common enough, since sorting all can take longer than counting. */
function commonest(entries: [string, number][], top: number): [string, number][] {
  const counts = new Int32Array(entries.map((entry) => entry[1])).sort();
  const least = counts.at(-Math.max(1, top)) ?? 0;
  return entries
    .filter((entry) => entry[1] >= least)
    .sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1))
    .slice(0, top);
}

/** Times one whole count: starting any workers, reading, finding words and counting. */
async function timed<Counts>(
  label: string,
  inputs: Input[],
  count: (pieces: Pieces) => Promise<Counts>,
) {
  const total = inputs.reduce((sum, input) => sum + (input.size ?? NaN), 0);
  const progress = new Progress(label, total);
  const start = performance.now();
  const pieces = cutIntoPieces(inputs, (bytes) => progress.advance(bytes));
  const counts = await count(pieces).finally(() => progress.clear());
  const seconds = (performance.now() - start) / 1000;
  const speed = `${megabytes(progress.bytes / seconds)}/s`;
  const timing = `${label.padEnd(27)}  ${seconds.toFixed(2)} s  ${speed}`;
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

  const workers = plural(threads, 'worker');
  const shared = await timed(`shared map, ${workers}`, inputs, (pieces) =>
    countShared(pieces, threads),
  );
  const entries = [...shared.counts];
  const words = entries.reduce((sum, [, count]) => sum + count, 0);
  const summary = [
    `${plural(words, 'word')}, ${digits(entries.length)} distinct, in ${plural(shared.bytes, 'byte')}`,
    shared.timing,
  ];

  if (compare) {
    const alone = await timed('built-in Map, 1 thread', inputs, countAlone);
    const apart = await timed(`a Map in each of ${workers}`, inputs, (pieces) =>
      countApart(pieces, threads),
    );
    for (const { counts, timing } of [alone, apart]) {
      if (counts.size !== entries.length || entries.some(([word, n]) => counts.get(word) !== n)) {
        throw new Error('the counts differ; did a file change while it was read?');
      }
      summary.push(timing);
    }
    summary.push('The counts agree.');
  }

  if (json) {
    console.log(JSON.stringify(commonest(entries, Infinity)));
    if (compare) console.error(summary.join('\n'));
  } else {
    const rows = commonest(entries, top).map(([word, n]) => `${digits(n).padStart(11)}  ${word}\n`);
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
