import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import {
  circlesIn,
  EXTENSIONS,
  FOUNDATIONS,
  findFiles,
  IS_FULL,
  importsOf,
  manifestOf,
  PACKAGES,
  ROOT,
  read,
  run,
  SCOPE,
  TABLES,
  withDependencies,
} from '../dist/index.js';

const MODEL = 'lf-hashset';
const namesIn = (dependencies = {}) => Object.keys(dependencies).sort();

describe.each(PACKAGES)('%s', (name) => {
  const folder = `packages/${name}`;
  const sources = findFiles(`${folder}/src/**/*.ts`);
  const isExtension = EXTENSIONS.includes(name);

  test('imports only the packages below it, and declares just those', () => {
    const imported = [...new Set(sources.flatMap((file) => importsOf(file).packages))].sort();
    const own = imported.filter((each) => each.startsWith(SCOPE));
    const outside = imported.filter((each) => !own.includes(each));
    const below = (isExtension ? PACKAGES : FOUNDATIONS).slice(0, PACKAGES.indexOf(name));
    expect(own.filter((each) => !below.includes(each.slice(SCOPE.length)))).toEqual([]);
    if (!isExtension) expect(outside).toEqual([]);
    const { dependencies, peerDependencies, devDependencies } = manifestOf(name);
    expect(namesIn(dependencies), 'dependencies').toEqual(outside);
    expect(namesIn(peerDependencies), 'peerDependencies').toEqual(own);
    for (const peer of own) {
      expect([peerDependencies[peer], devDependencies[peer]]).toEqual(Array(2).fill('workspace:^'));
    }
    const files = sources.flatMap((file) => importsOf(file).files);
    expect(files.filter((file) => !file.startsWith(`${folder}/`))).toEqual([]);
  });

  test('has no circle of imports among its files or its folders', () => {
    const graph = new Map(sources.map((file) => [file, importsOf(file).files]));
    expect(circlesIn(graph)).toEqual([]);
  });

  test('has a README that says how to install it', () => {
    const [, braces, alone] =
      read(`${folder}/README.md`).match(/^npm install \S+threadhash-(?:{(.*)}|(.*))-\*\.tgz$/m) ??
      [];
    expect((braces ?? alone)?.split(',').sort()).toEqual(withDependencies([name]).sort());
  });

  test('has the files of every package', () => {
    for (const file of ['README.md', 'src/index.ts', 'test/**/*.test.ts']) {
      expect(findFiles(`${folder}/${file}`), file).not.toEqual([]);
    }
    expect(read(`${folder}/tsconfig.json`)).toBe(read(`packages/${MODEL}/tsconfig.json`));
    expect(read(`${folder}/tsup.config.ts`)).toMatch(/\blibrary\b.* from '..\/..\/tsup.base'/);
  });

  test('has the manifest of every package', () => {
    const shared = ({
      name,
      version,
      description,
      keywords,
      dependencies,
      peerDependencies,
      devDependencies,
      ...rest
    }) => rest;
    const manifest = manifestOf(name);
    expect(shared(manifest)).toEqual(shared(manifestOf(MODEL)));
    expect(manifest).toMatchObject({ name: SCOPE + name, description: expect.any(String) });
  });
});

test.each(TABLES)('%s exports all that its users need, so that one install is enough', (name) => {
  const source = ts.createSourceFile(
    'index.ts',
    read(`packages/${name}/src/index.ts`),
    ts.ScriptTarget.Latest,
  );
  const exported = source.statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => exportClause.elements.map((element) => element.name.text));
  const values = ['Arena', 'OutOfMemoryError', 'threadId'];
  const types = [
    'Codec',
    'MapHandle',
    'MapOptions',
    'Primitive',
    'SetHandle',
    'SetOptions',
    'TableStats',
  ];
  expect([...values, ...types].filter((needed) => !exported.includes(needed))).toEqual([]);
});

test('a git install brings the outside dependencies of the packages, and no others', () => {
  const outside = Object.assign({}, ...PACKAGES.map((name) => manifestOf(name).dependencies));
  expect(JSON.parse(read('package.json')).dependencies).toEqual(outside);
});

test('a circle is found among files, and among folders whose files form none', () => {
  const circles = (imports) => circlesIn(new Map(Object.entries(imports)));
  const oneWay = { 'a/x.ts': ['b/y.ts'], 'b/y.ts': [], 'b/c/z.ts': ['b/y.ts'] };
  expect(circles(oneWay)).toEqual([]);
  expect(circles({ ...oneWay, 'b/y.ts': ['b/c/z.ts'] })).toEqual([
    'b/y.ts imports b/c/z.ts, and b/c/z.ts imports b/y.ts',
  ]);
  expect(circles({ ...oneWay, 'b/c/z.ts': ['a/x.ts'] })).toEqual([
    'a/x.ts imports b/y.ts, and b/c/z.ts imports a/x.ts',
  ]);
});

test.runIf(IS_FULL)('no file, export or dependency is unused', () =>
  run(ROOT, ['knip', '--no-progress']),
);
