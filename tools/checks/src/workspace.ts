/** What the repository holds, found by looking, so that a new table is checked at once. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const SCOPE = '@threadhash/';

/** Lowest first. Every other published package is a table. */
export const FOUNDATIONS = ['shared-mem', 'collection', 'fset'];

export interface Manifest {
  name: string;
  version: string;
  dependencies?: Record<string, string>;
}

export function read(path: string): string {
  return readFileSync(join(ROOT, path), 'utf8');
}

/** Paths from the root, without what is installed or built. */
export function findFiles(...patterns: string[]): string[] {
  const ignore = ['**/{node_modules,dist,.git,.turbo}/**', '**/.git'];
  return globSync(patterns, { cwd: ROOT, dot: true, ignore }).sort();
}

export const TABLES = findFiles('packages/*/package.json')
  .map((path) => path.split('/')[1])
  .filter((name) => !FOUNDATIONS.includes(name));

export const PACKAGES = [...FOUNDATIONS, ...TABLES];

export function manifestOf(name: string): Manifest {
  return JSON.parse(read(`packages/${name}/package.json`));
}

/** The packages, and all that they need at run time. */
export function withDependencies(names: readonly string[]): string[] {
  const needed = new Set(names);
  for (const name of needed) {
    for (const dependency of Object.keys(manifestOf(name).dependencies ?? {})) {
      needed.add(dependency.replace(SCOPE, ''));
    }
  }
  return [...needed];
}

export function requireBuiltTypes(): void {
  if (PACKAGES.every((name) => existsSync(join(ROOT, `packages/${name}/dist/index.d.ts`)))) return;
  throw new Error('The packages have no types. Run npm run setup without THREADHASH_SKIP_TYPES.');
}
