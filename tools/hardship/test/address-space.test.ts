import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { Arena } from '@threadhash/shared-mem';
import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { forEachTable, forEachVariant, report, sized } from './support/cases.mjs';
import { firstFailure, GiB, INTEGERS, KiB, MiB, repeat } from './support/data.mjs';
import { TABLES } from './support/tables.mjs';

const PROGRAM = fileURLToPath(new URL('./support/confined.mjs', import.meta.url));

/** What each table did in a process with this limit, by its name. */
async function confined(scene, limit = 'true') {
  const command = ['-c', `${limit} && exec "$@"`, 'sh', process.execPath, PROGRAM, scene];
  const { stdout } = await promisify(execFile)('sh', command);
  const outcomes = Object.entries(JSON.parse(stdout));
  expect(outcomes.length).toBe(TABLES.length);
  return outcomes;
}

const onLinux = test.runIf(process.platform === 'linux');

onLinux('defaults work under ulimit -v, and a maxBytes beyond it is refused', async () => {
  for (const [name, outcome] of await confined('defaults', `ulimit -v ${(4 * GiB) / KiB}`)) {
    if (name === 'flat') {
      expect(outcome.wasmRefusal).toMatch(/refused a WebAssembly memory.*lf-hashset/);
      continue;
    }
    expect(outcome.maxBytes, name).toBeLessThan(4 * GiB);
    expect([outcome.size, outcome.heap], name).toEqual([1000, undefined]);
    expect(outcome.refusal, name).toMatch(/refused address space.*smaller maxBytes/);
  }
});

test('when the system has no more memory, a write says so and nothing is lost', async () => {
  for (const [name, outcome] of await confined('starved')) {
    expect(outcome.error, name).toMatch(/^OutOfMemoryError.*system/);
    expect(outcome, name).toMatchObject({ isWhole: true, size: 3 * outcome.count });
  }
});

test('without SharedArrayBuffer, importing works and constructing names the headers', async () => {
  for (const [name, message] of await confined('unshared')) {
    expect(message, name).toMatch(/COOP.*COEP/);
  }
});

test('tables work in a sealed global scope that has only what ECMAScript defines', async () => {
  for (const [name, works] of await confined('bare')) expect(works, name).toBe(true);
});

forEachVariant((table) => {
  test('an empty table commits 64 KiB at most', () => {
    const all = [table.newSet(), table.newMap(), table.newMap({ maxBytes: MiB })];
    const bytes = all.map((each) => each.stats().bytesCommitted);
    report(table, `an empty table commits ${bytes[1]} B`);
    expect(Math.max(...bytes)).toBeLessThanOrEqual(64 * KiB);
  });
});

forEachTable((table) => {
  test('very many small tables share one arena', () => {
    const count = sized(1000, 50_000);
    const arena = new Arena({ backing: table.backing });
    const maps = Array.from({ length: count }, () => table.newMap({ ...INTEGERS, arena }));
    repeat(4, (key) => repeat(count, (n) => maps[n].set(key, n)));
    expect(firstFailure(count, (n) => maps[n].size === 4 && maps[n].get(3) === n)).toBeUndefined();
    const bytes = arena.stats().bytesInUse / count;
    report(table, `${count} tables of 4 keys take ${bytes.toFixed(0)} B each`);
    expect(bytes).toBeLessThan(4 * KiB);
    auditAtRest(maps);
  });
});
