// What has been released stays. docs/versions.md has the policy.
import { basename, join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import {
  breaksOf,
  exportsOf,
  findFiles,
  PACKAGES,
  ROOT,
  read,
  reportPathOf,
  requireBuiltTypes,
  runTimeExportsIn,
} from '../dist/index.js';

const RELEASED = findFiles(reportPathOf('*')).map((path) => basename(path, '.txt'));
const readAll = (names, pathOf) =>
  Object.fromEntries(names.map((name) => [name, read(pathOf(name))]));
const reports = readAll(RELEASED, reportPathOf);
let breaks = null;

beforeAll(() => {
  requireBuiltTypes();
  breaks = breaksOf(
    reports,
    readAll(PACKAGES, (name) => `packages/${name}/dist/index.d.ts`),
  );
});

test.each(RELEASED)('%s keeps every name and signature of its report', async (name) => {
  expect(breaks[name]).toEqual([]);
  const exported = await exportsOf(join(ROOT, 'packages', name, 'dist'));
  expect(runTimeExportsIn(reports[name]).filter((each) => !exported.includes(each))).toEqual([]);
});

describe('the comparison with a report', () => {
  const REPORT = `
    declare const LIMIT = 3;
    declare class Base<K> { has(key: K): boolean; }
    declare class Table<K> extends Base<K> {
      constructor(options?: TableOptions);
      readonly size: number;
      put(key: K, by: number | bigint): this;
      protected grow(): void;
    }
    interface TableOptions { seed?: number; }
    interface Engine { find(key: number): boolean; }
    type Kind = 'set' | 'map';
    declare function open(engine: Engine, kind: Kind): Table<string>;
    export { Engine, Kind, LIMIT, open, Table, TableOptions };`;

  const EDITS = [
    ['an export is withdrawn', 'LIMIT, open', 'open', 'LIMIT'],
    ['a constant changes its type', '= 3', '= "3"', 'LIMIT'],
    ['an inherited method goes', 'has(key: K): boolean;', '', 'Base.has'],
    ['a protected method goes', 'protected grow(): void;', '', 'Table.grow'],
    ['a parameter narrows', 'number | bigint', 'number', 'Table.put'],
    ['a parameter goes', ', kind: Kind', '', 'open'],
    ['a parameter becomes required', 'options?', 'options', 'new Table'],
    ['a property widens', 'size: number', 'size: number | null', 'Table.size'],
    ['an option goes', 'seed?', 'salt?', 'TableOptions.seed', 'TableOptions'],
    ['an interface asks for more', 'Engine {', 'Engine { scan(): void;', 'Engine'],
    ['a union loses a member', " | 'map'", '', 'Kind'],
    ['a method is added', 'readonly size', 'clear(): void; readonly size'],
    ['an optional parameter is added', 'kind: Kind', 'kind: Kind, more?: 1'],
    ['an option is added', 'seed?', 'salt?: 1; seed?'],
    ['a union gains a member', "'map'", "'map' | 'bag'"],
  ];
  let found = null;

  beforeAll(() => {
    const each = (textOf) => Object.fromEntries(EDITS.map((edit) => [edit[0], textOf(edit)]));
    found = breaksOf(
      each(() => REPORT),
      each(([, from, to]) => REPORT.replace(from, to)),
    );
  });

  test.each(EDITS)('knows whether it is a break if %s', (edit, _from, _to, ...broken) => {
    expect([...new Set(found[edit].map((text) => text.split(':')[0]))]).toEqual(broken);
  });
});
