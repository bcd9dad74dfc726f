/** Shows that the kit can fail: plants one bug at a time in a copy of the source, and tests it. */
import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type Caps, quit, ROOT, runCapped } from './capped';
import { MUTATIONS, type Mutation } from './mutations';

const COPIED = [
  'packages',
  'scripts',
  'tools/testkit',
  'package.json',
  'tsconfig.base.json',
  'tsup.base.js',
  'vitest.config.ts',
];
const CAPS: Caps = { seconds: 600, megabytes: 4096 };

// Some bugs show only in a later variant of a table, or with CI's budget.
process.env.THREADHASH_FULL = '1';

interface Report {
  testResults: {
    assertionResults: { status: string; title: string; failureMessages: string[] }[];
  }[];
}

function mutate({ name, file, from, to }: Mutation): string {
  const parts = readFileSync(join(ROOT, 'packages', file), 'utf8').split(from);
  if (parts.length === 2) return parts.join(to);
  return quit(
    `"${name}" is out of date: packages/${file} has ${parts.length - 1} matches, not 1, for\n${from}`,
  );
}

function copyWorkspace(): string {
  const copy = mkdtempSync(join(tmpdir(), 'threadhash-mutants-'));
  process.on('exit', () => rmSync(copy, { recursive: true, force: true }));
  // The links between packages are relative, so in the copy they lead to the copies.
  for (const path of COPIED)
    cpSync(join(ROOT, path), join(copy, path), { recursive: true, verbatimSymlinks: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  return copy;
}

async function build(copy: string, { file, name }: Mutation, source: string): Promise<void> {
  writeFileSync(join(copy, 'packages', file), source);
  const cwd = join(copy, 'packages', file.split('/')[0]);
  const env = { THREADHASH_SKIP_TYPES: '1' };
  const ending = await runCapped('tsup', [], { cwd, env, silent: true, ...CAPS });
  if (ending !== 'passed') quit(`"${name}" does not build`);
}

/** The first of a table's scheduled tests to fail, and why. Only these repeat exactly. */
async function firstFailure(copy: string, table: string): Promise<string | undefined> {
  const output = join(copy, 'report.json');
  const args = [
    'run',
    `packages/${table}/test/kit`,
    '-t',
    'scheduled',
    '--bail=1',
    '--reporter=json',
    `--outputFile=${output}`,
  ];
  rmSync(output, { force: true });
  const ending = await runCapped('vitest', args, { cwd: copy, silent: true, ...CAPS });
  if (ending === 'passed') return undefined;
  if (ending !== 'failed') return quit(`The tests of ${table} ran ${ending}`);
  const { testResults }: Report = JSON.parse(readFileSync(output, 'utf8'));
  const failed = testResults
    .flatMap((file) => file.assertionResults)
    .find(({ status }) => status === 'failed');
  if (!failed) return quit(`The tests of ${table} did not run`);
  const lines = failed.failureMessages[0].replace(/^Error: /, '').split('\n');
  const scenario = lines.find((line) => line.startsWith('Scenario: '));
  return [failed.title, scenario ?? [], lines[0].slice(0, 90)].flat().join('\n          ');
}

const filters = process.argv.slice(2);
const chosen = MUTATIONS.filter(
  ({ name }) => filters.length === 0 || filters.some((part) => name.includes(part)),
);
if (chosen.length === 0)
  quit(`No such mutation. There are:\n${MUTATIONS.map(({ name }) => `  ${name}`).join('\n')}`);
const sources = chosen.map(mutate);
const copy = copyWorkspace();

// A failure proves nothing unless the same tests pass without the bug.
for (const table of filters.length === 0 ? new Set(chosen.map(({ table }) => table)) : []) {
  const failure = await firstFailure(copy, table);
  if (failure) quit(`${table} fails with no bug planted: ${failure}`);
  console.log(`passes    ${table}, with no bug planted`);
}

let caught = 0;
for (const [index, mutation] of chosen.entries()) {
  await build(copy, mutation, sources[index]);
  const failure = await firstFailure(copy, mutation.table);
  console.log(
    failure ? `caught    ${mutation.name}\n          ${failure}` : `SURVIVED  ${mutation.name}`,
  );
  if (failure) caught++;
  await build(copy, mutation, readFileSync(join(ROOT, 'packages', mutation.file), 'utf8'));
}
console.log(`\n${caught} of ${chosen.length} caught`);
if (caught < chosen.length) process.exitCode = 1;
