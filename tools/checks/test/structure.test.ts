import { dirname, join, relative } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import {
  FOUNDATIONS,
  findFiles,
  manifestOf,
  PACKAGES,
  ROOT,
  read,
  run,
  SCOPE,
  TABLES,
} from '../dist/index.js';

const MODEL = 'lf-hashset';
const importsOf = (file) =>
  ts.preProcessFile(read(file)).importedFiles.map(({ fileName }) => fileName);

describe.each(PACKAGES)('%s', (name) => {
  const folder = `packages/${name}`;

  test('imports only its own files and the foundations below it, and declares just those', () => {
    const below = FOUNDATIONS.slice(0, PACKAGES.indexOf(name)).map((lower) => SCOPE + lower);
    const outside = findFiles(`${folder}/src/**/*.ts`).flatMap((file) =>
      importsOf(file).filter(
        (path) =>
          !path.startsWith('.') ||
          relative(`${folder}/src`, join(dirname(file), path)).startsWith('..'),
      ),
    );
    expect(outside.filter((path) => !below.includes(path))).toEqual([]);
    expect(Object.keys(manifestOf(name).dependencies ?? {})).toEqual([...new Set(outside)].sort());
  });

  test('has the files of every package', () => {
    for (const file of ['README.md', 'src/index.ts', 'test/**/*.test.ts']) {
      expect(findFiles(`${folder}/${file}`), file).not.toEqual([]);
    }
    for (const file of ['tsconfig.json', 'tsup.config.ts']) {
      expect(read(`${folder}/${file}`)).toBe(read(`packages/${MODEL}/${file}`));
    }
  });

  test('has the manifest of every package', () => {
    const shared = ({
      name,
      version,
      description,
      keywords,
      dependencies,
      devDependencies,
      ...rest
    }) => rest;
    const manifest = manifestOf(name);
    expect(shared(manifest)).toEqual(shared(manifestOf(MODEL)));
    expect(manifest).toMatchObject({ name: SCOPE + name, description: expect.any(String) });
    for (const range of Object.values(manifest.dependencies ?? {}))
      expect(range).toBe('workspace:^');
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

test('no file, export or dependency is unused', () => run(ROOT, ['knip', '--no-progress']));
