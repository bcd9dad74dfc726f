/** A package's API report: its declarations as released, without comments or private members. */
import { pathToFileURL } from 'node:url';
import ts from 'typescript';

const RUN_TIME = '// Exported at run time: ';

export const reportPathOf = (name: string): string => `tools/checks/api/${name}.txt`;

export const parse = (text: string): ts.SourceFile =>
  ts.createSourceFile('index.d.ts', text, ts.ScriptTarget.Latest, true);

export const hasModifier = (node: ts.Node, flag: ts.ModifierFlags): boolean =>
  (ts.getCombinedModifierFlags(node as ts.Declaration) & flag) !== 0;

/** Reads the package that is built in the folder `dist`. */
export async function reportOf(dist: string): Promise<string> {
  const isPrivate = (node: ts.Node): boolean =>
    ts.isClassElement(node) &&
    (hasModifier(node, ts.ModifierFlags.Private) || node.name?.getText() === '#private');
  const withoutPrivate = (node: ts.Node): ts.Node | undefined =>
    isPrivate(node) ? undefined : ts.visitEachChild(node, withoutPrivate, undefined);
  const declarations = withoutPrivate(parse(ts.sys.readFile(`${dist}/index.d.ts`) as string));
  const text = ts
    .createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })
    .printFile(declarations as ts.SourceFile);
  // An export that is marked @internal has no declaration, and is no part of the API.
  const values = (await exportsOf(dist)).filter((name) => new RegExp(`\\b${name}\\b`).test(text));
  return `${text}${RUN_TIME}${values.join(', ')}\n`;
}

export const exportsOf = async (dist: string): Promise<string[]> =>
  Object.keys(await import(pathToFileURL(`${dist}/index.js`).href));

/** Declarations do not say whether a name that they pass on is a value or only a type. */
export const runTimeExportsIn = (report: string): string[] =>
  report.split(RUN_TIME)[1].trim().split(', ');
