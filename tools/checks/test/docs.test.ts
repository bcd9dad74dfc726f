import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import {
  brokenLinksOf,
  codeBlocksOf,
  findFiles,
  Project,
  ROOT,
  read,
  requireBuiltTypes,
  run,
  typeCheck,
} from '../dist/index.js';

const RUN_MS = 60_000;
const compilerOptions = {
  strict: true,
  noImplicitAny: false,
  checkJs: true,
  noEmit: true,
  skipLibCheck: true,
  target: 'esnext',
  module: 'nodenext',
  moduleDetection: 'force',
  types: ['node'],
};

const pages = findFiles('**/*.md').filter((page) => !/CHANGELOG|^\.changeset/.test(page));
const project = new Project();
const built = (file) => file.replace(/\.ts$/, '.js');
let typeErrors = [];

beforeAll(async () => {
  requireBuiltTypes();
  project.linkPackages();
  project.link('@types/node', 'node_modules/@types/node');
  for (const name of ['apache-arrow', 'comlink', 'piscina', 'tinypool']) {
    project.link(name, `tools/checks/node_modules/${name}`);
  }
  const files = [];
  for (const page of pages) {
    for (const { file, code } of codeBlocksOf(read(page))) {
      files.push(`${page}/${file}`);
      project.write(`${page}/${file}`, code);
      if (built(file) === file) continue;
      project.write(
        `${page}/${built(file)}`,
        transformSync(code, { loader: 'ts', target: 'node20' }).code,
      );
    }
  }
  await typeCheck(project, files, compilerOptions).catch(({ message }) => {
    typeErrors = message.split(/\n(?=\S)/).slice(1);
    if (!typeErrors.every((error) => files.some((file) => error.startsWith(file)))) throw message;
  });
});

afterAll(() => project.remove());

describe.each(pages)('%s', (page) => {
  const blocks = codeBlocksOf(read(page));

  test('links only to files and headings that exist', () => {
    expect(brokenLinksOf(join(ROOT, page))).toEqual([]);
  });

  if (blocks.length === 0) return;

  test('has code that type-checks', () => {
    expect(typeErrors.filter((error) => error.startsWith(`${page}/`))).toEqual([]);
  });

  test.each(blocks.filter(({ runs }) => runs))('runs the code at line $line', async (block) => {
    const output = await run(
      join(project.folder, page),
      [process.execPath, built(block.file)],
      RUN_MS,
    );
    const lines = output.split('\n').map((line) => line.trim());
    for (const promised of block.prints) {
      expect(lines, `The output was:\n${output}`).toContain(promised);
      lines.splice(0, lines.indexOf(promised) + 1);
    }
  });
});

const usersPages = findFiles('README.md', 'docs/*.md', '!docs/contributing.md');

test.each(usersPages)('%s needs none of the terms of the internals', (page) => {
  const prose = read(page).replace(/```.*?```|`.*?`/gs, '');
  expect(
    prose.match(/\b(eras?|leas(e[sd]?|ing)|slots?|pin(s|ned|ning)?|retire[sd]?)\b/gi),
  ).toBeNull();
});

test('the README lists every page of the docs', () => {
  const unlisted = findFiles('docs/**/*.md').filter(
    (page) => !read('README.md').includes(`](${page}) |`),
  );
  expect(unlisted).toEqual([]);
});

test('a mistyped mark cannot take a block out of these checks', () => {
  expect(() => codeBlocksOf('Text\n\n```ts fragmnet\n1;\n```')).toThrow(/Line 3/);
  expect(codeBlocksOf('- Item\n\n  ```js\n  f(); // => 1\n  ```')).toMatchObject([
    { line: 3, runs: true, prints: ['1'] },
  ]);
});
