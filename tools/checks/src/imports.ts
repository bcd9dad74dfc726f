import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { ROOT, read } from './workspace';

/** What a source file imports, if only as types: files by their path from the root, and packages. */
export function importsOf(file: string): { files: string[]; packages: string[] } {
  const specifiers = ts.preProcessFile(read(file)).importedFiles.map(({ fileName }) => fileName);
  const resolve = (specifier: string): string => {
    const path = posix.join(posix.dirname(file), specifier.replace(/\.js$/, ''));
    return [`${path}.ts`, `${path}/index.ts`].find((each) => existsSync(join(ROOT, each))) ?? path;
  };
  return {
    files: specifiers.filter((each) => each.startsWith('.')).map(resolve),
    packages: specifiers
      .filter((each) => !each.startsWith('.'))
      .map((each) => each.split('/', each.startsWith('@') ? 2 : 1).join('/')),
  };
}

/** For each file or folder, the siblings that it imports from, each with one import that does so. */
type Siblings = Map<string, Map<string, string>>;

/** An import joins the two files or folders at which its paths part. */
function siblingsIn(imports: Map<string, string[]>): Siblings {
  const siblings: Siblings = new Map();
  for (const [file, targets] of imports) {
    for (const target of targets) {
      const [from, to] = [file.split('/'), target.split('/')];
      const depth = 1 + from.findIndex((part, index) => part !== to[index]);
      const [importer, imported] = [from, to].map((parts) => parts.slice(0, depth).join('/'));
      const known = siblings.get(importer) ?? new Map<string, string>();
      siblings.set(importer, known.set(imported, `${file} imports ${target}`));
    }
  }
  return siblings;
}

/**
 * Circles among the files and folders of any one folder, in words. Where there is none, imports
 * between folders go one way, and the files form no circle either.
 */
export function circlesIn(imports: Map<string, string[]>): string[] {
  const siblings = siblingsIn(imports);
  const circles: string[] = [];
  const finished = new Set<string>();
  const visit = (node: string, path: string[], steps: string[]): void => {
    if (path.includes(node)) circles.push(steps.slice(path.indexOf(node)).join(', and '));
    else if (!finished.has(node)) {
      for (const [next, step] of siblings.get(node) ?? []) {
        visit(next, [...path, node], [...steps, step]);
      }
      finished.add(node);
    }
  };
  for (const node of siblings.keys()) visit(node, [], []);
  return circles;
}
