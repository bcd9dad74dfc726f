import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import {
  addScenarios,
  BUNDLER,
  brokenLinksOf,
  bundle,
  codeBlocksOf,
  FOUNDATIONS,
  IS_FULL,
  inProject,
  launchChromium,
  NODE16,
  PACKAGES,
  Project,
  pack,
  read,
  requireBuiltTypes,
  SCOPE,
  TABLES,
  tarballName,
  typeCheck,
  withDependencies,
} from '../dist/index.js';

const inCi = test.runIf(IS_FULL);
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

/** A frame inside collection, whose code the build has rewritten, names the line that threw. */
async function expectSourceMaps(project, specifier) {
  const misuse = "new LockFreeSet({ key: 'int32' }).add('text');";
  project.write('throws.mjs', `import { LockFreeSet } from '${specifier}'; ${misuse}`);
  project.write('throws.cjs', `const { LockFreeSet } = require('${specifier}'); ${misuse}`);
  for (const file of ['throws.mjs', 'throws.cjs']) {
    const stack = await project.run('node', '--enable-source-maps', file).catch(String);
    const frames = [...stack.matchAll(/^ +at .*node_modules.*\/(collection\/.*?):(\d+):(\d+)/gm)];
    const [first, ...callers] = frames.map(([, path, line, column]) =>
      read(`packages/${path}`)
        .split('\n')
        [line - 1].slice(column - 1),
    );
    expect(first, stack).toMatch(/^new /);
    expect(callers.length, stack).toBeGreaterThan(0);
    for (const caller of callers) expect(caller, stack).toMatch(/^#?\w+\(/);
  }
}

async function expectTypes(project, specifierOf) {
  let source = '';
  for (const table of TABLES) {
    const name = await mapClassOf(table);
    source += `import { ${name} } from '${specifierOf(table)}';
      new ${name}({ key: 'string', value: 'int64' }) satisfies ReadonlyMap<string, bigint>;
      // @ts-expect-error
      new ${name}({ key: 'string' }).has(1);\n`;
  }
  for (const file of ['use.mts', 'use.cts']) project.write(file, source);
  await typeCheck(project, ['use.mts', 'use.cts'], NODE16);
  await typeCheck(project, ['use.mts'], BUNDLER);
}

describe('tarballs', () => {
  test.each(IS_FULL ? TABLES : ['flat'])(
    '%s works with its dependencies alone, imported and required at once',
    (table) =>
      inProject(async (project) => {
        await project.installTarballs(packs.folder, [table]);
        const installed = readdirSync(join(project.folder, 'node_modules', SCOPE));
        expect(installed.sort()).toEqual(withDependencies([table]).sort());
        await expectBothCopiesToWork(project, SCOPE, table);
      }),
  );

  test.each(PACKAGES)('%s has a manual whose links all work', (name) => {
    const folder = join(everything.folder, 'node_modules', SCOPE, name);
    const pages = readdirSync(folder, { recursive: true }).filter((file) => file.endsWith('.md'));
    expect(pages).toContain('manual/docs/runtimes.md');
    expect(pages.flatMap((page) => brokenLinksOf(join(folder, page)))).toEqual([]);
  });

  test.each(PACKAGES)('%s holds its build, manual and licence, and nothing else', (name) => {
    const files = readdirSync(join(everything.folder, 'node_modules', SCOPE, name));
    const expected = ['LICENSE', 'README.md', 'dist', 'manual', 'package.json'];
    expect(files.filter((file) => file !== 'CHANGELOG.md').sort()).toEqual(expected);
  });

  inCi.each(PACKAGES)('%s satisfies publint and arethetypeswrong', async (name) => {
    await Promise.all([
      packs.run('publint', 'run', tarballName(name), '--strict'),
      packs.run('attw', tarballName(name), '--no-definitely-typed'),
    ]);
  });

  inCi('every table has types under node16 and bundler resolution', () =>
    expectTypes(everything, (table) => SCOPE + table),
  );

  test('stack frames lead to the TypeScript', () =>
    expectSourceMaps(everything, `${SCOPE}lf-hashset`));

  test.each(PACKAGES)(
    "%s has source maps that hold its source, and no path of the build's",
    (name) => {
      for (const file of ['index.js.map', 'index.cjs.map']) {
        const path = join(everything.folder, 'node_modules', SCOPE, name, 'dist', file);
        const { sources, sourcesContent } = JSON.parse(readFileSync(path));
        const written = sources.flatMap((source, index) =>
          source.endsWith('.ts') ? [[source, sourcesContent[index]]] : [],
        );
        expect(sources.filter((source) => !source.startsWith('../'))).toEqual([]);
        expect(written).not.toEqual([]);
        for (const [source, text] of written)
          expect(text).toBe(read(`packages/${name}/dist/${source}`));
      }
    },
  );

  inCi('every table passes the scenarios of the other runtimes in this Node', async () => {
    addScenarios(everything);
    expect(await everything.run('node', 'main.mjs', 'node')).toMatch(/^([1-9]\d*) of \1 /);
  });

  inCi("Vite serves the manual's page with the recipe's settings, built or not", async () => {
    const root = join(everything.folder, 'site');
    const blocks = ['browsers', 'recipes'].flatMap((page) => codeBlocksOf(read(`docs/${page}.md`)));
    for (const { file, code } of blocks) everything.write(`site/${file}`, code);
    everything.write('site/index.html', '<script type="module" src="/page.js"></script>');
    const vite = await import('vite');
    const settings = { root, logLevel: 'error', server: { host: '127.0.0.1', port: 0 } };
    await vite.build(settings);
    const servers = [
      await (await vite.createServer(settings)).listen(),
      await vite.preview({ ...settings, preview: settings.server }),
    ];
    const browser = await launchChromium();
    onTestFinished(() => Promise.all([browser, ...servers].map((each) => each.close())));
    for (const { resolvedUrls } of servers) {
      const page = await browser.newPage();
      const printed = page.waitForEvent('console', {
        predicate: (message) => message.type() === 'log',
        timeout: 90_000,
      });
      await page.goto(resolvedUrls.local[0]);
      expect((await printed).text()).toBe('2');
    }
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
  'a git install gives one package, with every table, and a subpath for each package',
  () =>
    inProject((checkout) =>
      inProject(async (project) => {
        await checkout.copyRepository();
        await project.install('--prefer-offline', `git+file://${checkout.folder}`);
        expect(readdirSync(join(project.folder, 'node_modules'))).not.toContain('@threadhash');
        await expectBothCopiesToWork(project, 'threadhash/', 'lf-hashset');
        await expectTypes(project, (table) => `threadhash/${table}`);
        await expectTypes(project, () => 'threadhash');
        await expectSourceMaps(project, 'threadhash');
        for (const load of ['await import', 'require']) {
          const script = `(async () => {
          const errors = new Set();
          for (const name of ${JSON.stringify(PACKAGES)}) errors.add((${load}('threadhash/' + name)).OutOfMemoryError);
          console.log([...errors].filter(Boolean).length);
        })()`;
          expect(await project.run('node', '-e', script), 'copies of shared-mem').toBe('1\n');
          const missing = `(async () => {
          const all = ${load}('threadhash');
          for (const name of ${JSON.stringify(TABLES)})
            for (const [key, value] of Object.entries(${load}('threadhash/' + name)))
              if (key !== 'Arena' && all[key] !== value) console.log(name, key);
          const arena = new all.Arena();
          for (const key in all) if (key.endsWith('Map')) new all[key]({ arena }).set(1, 2);
        })()`;
          expect(await project.run('node', '-e', missing), 'not in the index').toBe('');
        }
      }),
    ),
  600_000,
);
