import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  addScenarios,
  BUNDLER,
  bundle,
  FOUNDATIONS,
  inProject,
  NODE16,
  PACKAGES,
  Project,
  pack,
  requireBuiltTypes,
  SCOPE,
  TABLES,
  tarballName,
  typeCheck,
  withDependencies,
} from '../dist/index.js';

/** For what takes too long for `npm test`. */
const inCi = test.runIf(process.env.THREADHASH_FULL);
const packs = new Project();
const everything = new Project();

beforeAll(async () => {
  requireBuiltTypes();
  await pack(packs.folder);
  await everything.installTarballs(packs.folder, PACKAGES);
});

afterAll(() => {
  packs.remove();
  everything.remove();
});

async function mapClassOf(table) {
  const exported = await import(`../../../packages/${table}/dist/index.js`);
  return Object.keys(exported).find((name) => /^(?!Sequential).*Map$/.test(name));
}

async function expectBothCopiesToWork(project, prefix, table) {
  project.copy('tools/checks/fixtures/two-copies.mjs', 'two-copies.mjs');
  const args = [prefix + table, await mapClassOf(table)];
  expect(await project.run('node', 'two-copies.mjs', ...args)).toBe('safe\n');
}

async function expectTypes(project, prefix) {
  let source = '';
  for (const table of TABLES) {
    const name = await mapClassOf(table);
    source += `import { ${name} } from '${prefix}${table}';
      new ${name}({ key: 'string', value: 'int64' }) satisfies ReadonlyMap<string, bigint>;
      // @ts-expect-error
      new ${name}({ key: 'string' }).has(1);\n`;
  }
  for (const file of ['use.mts', 'use.cts']) project.write(file, source);
  await typeCheck(project, ['use.mts', 'use.cts'], NODE16);
  await typeCheck(project, ['use.mts'], BUNDLER);
}

describe('tarballs', () => {
  test.each(TABLES)(
    '%s works with its dependencies alone, imported and required at once',
    (table) =>
      inProject(async (project) => {
        await project.installTarballs(packs.folder, [table]);
        const installed = readdirSync(join(project.folder, 'node_modules', SCOPE));
        expect(installed.sort()).toEqual(withDependencies([table]).sort());
        await expectBothCopiesToWork(project, SCOPE, table);
      }),
  );

  test.each(PACKAGES)('%s holds its build, README and licence, and nothing else', (name) => {
    const files = readdirSync(join(everything.folder, 'node_modules', SCOPE, name));
    const expected = ['LICENSE', 'README.md', 'dist', 'package.json'];
    expect(files.filter((file) => file !== 'CHANGELOG.md').sort()).toEqual(expected);
  });

  inCi.each(PACKAGES)('%s satisfies publint and arethetypeswrong', async (name) => {
    await Promise.all([
      packs.run('publint', 'run', tarballName(name), '--strict'),
      packs.run('attw', tarballName(name), '--no-definitely-typed'),
    ]);
  });

  test('every table has types under node16 and bundler resolution', () =>
    expectTypes(everything, SCOPE));

  test('every table passes the scenarios of the other runtimes in this Node', async () => {
    addScenarios(everything);
    expect(await everything.run('node', 'main.mjs', 'node')).toMatch(/^([1-9]\d*) of \1 /);
  });

  test('a bundle of LockFreeSet holds no other algorithm', async () => {
    const { code, sources } = await bundle(
      everything.folder,
      `export { LockFreeSet } from '${SCOPE}lf-hashset';`,
    );
    const packages = sources.map((path) => path.split('/')[2]);
    expect(packages.sort()).toEqual([...FOUNDATIONS, 'lf-hashset'].sort());
    // The foundations also hold the locks, and what the wait-free tables share.
    expect(code).toContain('LockFreeSet');
    const others = await bundle(
      everything.folder,
      `export * from '${SCOPE}wf-hashset'; export * from '${SCOPE}striped';`,
    );
    for (const foreign of ['Atomics.wait', 'proposalTag', 'fastPathAttempts']) {
      expect([code.includes(foreign), others.code.includes(foreign)], foreign).toEqual([
        false,
        true,
      ]);
    }
  });
});

inCi(
  'a git install gives one package, with a subpath for each',
  () =>
    inProject((checkout) =>
      inProject(async (project) => {
        await checkout.copyRepository();
        await project.install('--prefer-offline', `git+file://${checkout.folder}`);
        const installed = readdirSync(join(project.folder, 'node_modules'));
        expect(installed.filter((name) => !name.startsWith('.'))).toEqual(['threadhash']);
        await expectBothCopiesToWork(project, 'threadhash/', 'lf-hashset');
        await expectTypes(project, 'threadhash/');
        for (const load of ['await import', 'require']) {
          const script = `(async () => {
          const arenas = new Set();
          for (const name of ${JSON.stringify(PACKAGES)}) arenas.add((${load}('threadhash/' + name)).Arena);
          console.log([...arenas].filter(Boolean).length);
        })()`;
          expect(await project.run('node', '-e', script), 'copies of shared-mem').toBe('1\n');
        }
      }),
    ),
  600_000,
);

test('a changeset on one table bumps that package alone', () =>
  inProject(async (checkout) => {
    await checkout.copyRepository();
    await checkout.run('git', 'rm', '--ignore-unmatch', '.changeset/*.md');
    checkout.link('@changesets/cli', 'node_modules/@changesets/cli');
    checkout.write('.changeset/one.md', `---\n'${SCOPE}lf-hashset': minor\n---\n\nA change.\n`);
    await checkout.run('changeset', 'version');
    const changes = await checkout.run('git', 'diff', '-G"version"', '--name-only');
    expect(changes).toBe('packages/lf-hashset/package.json\n');
    // The lockfile records the ranges, so these must stay as they are.
    expect(await checkout.run('git', 'diff', '-Gworkspace:')).toBe('');
  }));
