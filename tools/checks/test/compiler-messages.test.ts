import { join } from 'node:path';
import ts from 'typescript';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { NODE16, Project, requireBuiltTypes, TABLES } from '../dist/index.js';

const MISTAKES = [
  ["new LockFreeMap({ key: 'strng' })", /"strng"/],
  ["new LockFreeMap({ key: 'string', value: 'int' })", /"int"/],
  ["new LockFreeMap({ key: 'string', vaule: 'int32' })", /'vaule'/],
  ['new LockFreeMap({ maxByte: 1 })', /'maxByte'/],
  ["new LockFreeMap({ capacity: '1' })", /'string' is not assignable to type 'number'/],
  ["new LockFreeMap([['a', 1]], { key: 'strng' })", /"strng"/],
  ["new LockFreeMap<string, number>({ key: 'strng' })", /"strng"/],
  ["new LockFreeSet({ key: 'int8' })", /"int8"/],
  ["new LockFreeSet({ key: 'string', value: 'int32' })", /'value'/],
  ['new LockFreeSet<string>({ capacty: 1 })', /'capacty'/],
  ["LockFreeMap.load(new Uint8Array(), { key: 'strng' })", /"strng"/],
  ["LockFreeSet.load(new Uint8Array(), { key: 'int8' })", /"int8"/],
  ["new LockFreeMap({ value: 'json' }).update(1, async () => 1)", /must not be async/],
];

const project = new Project();
let program: ts.Program;
const fileOf = (name) => program.getSourceFile(join(project.folder, name));

beforeAll(async () => {
  requireBuiltTypes();
  project.linkPackages();
  const mistakes = MISTAKES.map(([code]) => `${code};`);
  const imports = "import { LockFreeMap, LockFreeSet } from '@threadhash/lf-hashset';";
  project.write('mistakes.ts', [...mistakes, imports].join('\n'));
  for (const table of TABLES) {
    const names = Object.keys(await import(`../../../packages/${table}/dist/index.js`));
    const map = names.find((name) => name.endsWith('Map'));
    const set = map.replace(/Map$/, 'Set');
    project.write(
      `${table}.ts`,
      `import { ${map}, ${set} } from '@threadhash/${table}';
      const map = new ${map}({ key: 'string', value: 'int32' }),
        attached = ${map}.attach(map.handle),
        set = new ${set}({ key: 'int64' }).add(1n);`,
    );
  }
  const files = ['mistakes', ...TABLES].map((name) => join(project.folder, `${name}.ts`));
  program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(NODE16, '.').options);
});
afterAll(() => project.remove());

test.each(MISTAKES)('the error for %s names the mistake', (code, expected) => {
  const file = fileOf('mistakes.ts');
  const line = MISTAKES.findIndex(([each]) => each === code);
  const message = program
    .getSemanticDiagnostics(file)
    .filter(({ start }) => file.getLineAndCharacterOfPosition(start).line === line)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'))
    .join('\n');
  expect(message).toMatch(expected);
  expect(message).not.toContain('Iterable');
});

test.each(TABLES)("an editor shows the names of %s's own classes", (table) => {
  const checker = program.getTypeChecker();
  const [imports, variables] = fileOf(`${table}.ts`).statements;
  const [map, set] = imports.importClause.namedBindings.elements.map(({ name }) => name.text);
  const shown = variables.declarationList.declarations.map((declaration) =>
    checker.typeToString(checker.getTypeAtLocation(declaration)),
  );
  expect(shown).toEqual([`${map}<string, number>`, `${map}<string, number>`, `${set}<bigint>`]);
});
