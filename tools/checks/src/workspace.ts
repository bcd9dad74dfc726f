/** What the repository holds, found by looking, so that a new table is checked at once. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { globSync } from 'tinyglobby';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const SCOPE = '@threadhash/';

/**
 * What the tables are built on, and what is built on them, lowest first. Every other package is a
 * table. Only an extension may have outside dependencies.
 */
export const { foundations: FOUNDATIONS, extensions: EXTENSIONS }: Record<string, string[]> =
  JSON.parse(read('scripts/layers.json'));

/** Set by CI, for the checks that take too long for every `npm test`. */
export const IS_FULL = Boolean(process.env.THREADHASH_FULL);

export interface Manifest {
  name: string;
  version: string;
  files: string[];
  scripts?: Record<string, string>;
  devDependencies?: Record<string, string>;
  /** Outside packages. */
  dependencies?: Record<string, string>;
  /** Packages of this repository. As peers, they are never installed twice. */
  peerDependencies?: Record<string, string>;
}

export function read(path: string): string {
  return readFileSync(join(ROOT, path), 'utf8');
}

/** Paths from the root, without what is installed or built. */
export function findFiles(...patterns: string[]): string[] {
  const ignore = ['**/{node_modules,dist,.git,.turbo}/**', '**/.git'];
  return globSync(patterns, { cwd: ROOT, dot: true, ignore }).sort();
}

const FOUND = findFiles('packages/*/package.json').map((path) => path.split('/')[1]);

export const TABLES = FOUND.filter((name) => ![...FOUNDATIONS, ...EXTENSIONS].includes(name));

/** Each comes after all that it may import. */
export const PACKAGES = [...FOUNDATIONS, ...TABLES, ...EXTENSIONS].filter((name) =>
  FOUND.includes(name),
);

export function manifestOf(name: string, root = ROOT): Manifest {
  return JSON.parse(readFileSync(join(root, 'packages', name, 'package.json'), 'utf8'));
}

/** The packages, and all of this repository that they need at run time, lowest first. */
export function withDependencies(names: readonly string[]): string[] {
  const needed = new Set(names);
  for (const name of needed) {
    for (const peer of Object.keys(manifestOf(name).peerDependencies ?? {})) {
      needed.add(peer.replace(SCOPE, ''));
    }
  }
  return PACKAGES.filter((name) => needed.has(name));
}

export function requireBuiltTypes(): void {
  if (PACKAGES.every((name) => existsSync(join(ROOT, `packages/${name}/dist/index.d.ts`)))) return;
  throw new Error('The packages have no types. Run npm run setup without THREADHASH_SKIP_TYPES.');
}
