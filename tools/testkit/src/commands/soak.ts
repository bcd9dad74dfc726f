/** Runs the deep form of every registered table, and every `*.soak.ts` file, one after another. */
import { randomInt } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { quit, ROOT, runCapped } from './capped';

const USAGE = 'npm run soak -- [--minutes 60] [--megabytes 4096] [--seed N] [part of a path …]';
/** The part of a file's time that its budget leaves for starting, and for its other tests. */
const SLACK = 0.15;
/** So that a short soak is not cut off in the tests that have no budget. */
const GRACE_SECONDS = 60;

function soakFiles(): string[] {
  const list = (folder: string, recursive = false): string[] =>
    existsSync(join(ROOT, folder))
      ? readdirSync(join(ROOT, folder), { recursive, encoding: 'utf8' }).map((name) =>
          join(folder, name),
        )
      : [];
  const registers = (file: string): boolean =>
    file.endsWith('.test.ts') && /\bregisterTable\(/.test(readFileSync(join(ROOT, file), 'utf8'));
  return ['packages', 'tools', 'examples']
    .flatMap((group) => list(group))
    .flatMap((project) => list(join(project, 'test'), true))
    .filter((file) => file.endsWith('.soak.ts') || registers(file));
}

function readArguments() {
  const options = {
    minutes: { type: 'string', default: '60' },
    megabytes: { type: 'string', default: '4096' },
    seed: { type: 'string', default: String(randomInt(1, 1e6)) },
  } as const;
  try {
    const { values, positionals } = parseArgs({ options, allowPositionals: true });
    for (const [name, value] of Object.entries(values)) {
      if (!(Number(value) > 0))
        throw new RangeError(`--${name} takes a positive number, not "${value}"`);
    }
    return { ...values, filters: positionals };
  } catch (error) {
    return quit(`${(error as Error).message}\n${USAGE}`);
  }
}

const { minutes, megabytes, seed, filters } = readArguments();
const files = soakFiles().filter(
  (file) => filters.length === 0 || filters.some((part) => file.includes(part)),
);
if (files.length === 0) quit(`Nothing to soak matches ${filters.join(' or ')}\n${USAGE}`);

const deadline = Date.now() + 60_000 * Number(minutes);
const summary: string[] = [];
for (const [index, file] of files.entries()) {
  const seconds = Math.max(deadline - Date.now(), 0) / 1000 / (files.length - index);
  console.log(`\nSoaking ${file} for about ${Math.round(seconds)} s, with seed ${seed}`);
  const ending = await runCapped(
    'vitest',
    ['run', '--config', 'tools/testkit/soak.config.ts', file],
    {
      cwd: ROOT,
      env: {
        THREADHASH_SEED: seed,
        THREADHASH_SOAK_SECONDS: String(Math.max(Math.floor(seconds * (1 - SLACK)), 1)),
      },
      seconds: seconds + GRACE_SECONDS,
      megabytes: Number(megabytes),
    },
  );
  summary.push(`${ending.padEnd(14)}${file}`);
  if (ending !== 'passed') process.exitCode = 1;
}
console.log(`\nSeed ${seed}\n${summary.join('\n')}`);
