// Builds the package that a git install gives: `threadhash`, with a subpath for each package.
// It needs the root's devDependencies alone, because npm knows nothing of a pnpm workspace.
import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const outDir = 'dist/threadhash';

async function buildEachPackage() {
  const { build } = await import('tsup');
  const { library, withTypes } = await import('../tsup.base.js');
  const names = readdirSync('packages').filter((name) => !name.startsWith('.'));
  await build({
    ...library,
    ...withTypes,
    entry: Object.fromEntries(names.map((name) => [name, `packages/${name}/src/index.ts`])),
    outDir,
    external: [/^@threadhash\//],
    splitting: false,
    silent: true,
  });
}

/** Each subpath imports the others as files, so a program has one copy of each. */
function linkSubpaths() {
  for (const name of readdirSync(outDir)) {
    const file = join(outDir, name);
    const extension = extname(name).startsWith('.c') ? 'cjs' : 'js';
    const specifier = /(?<=(?:from |import |import\(|require\()['"])@threadhash\/([\w-]+)/g;
    writeFileSync(file, readFileSync(file, 'utf8').replace(specifier, `./$1.${extension}`));
  }
}

// This script also runs after an install in the checkout itself, which has no use for the build.
const { INIT_CWD = root, npm_command: command } = process.env;
if (command === 'pack' || !join(realpathSync(INIT_CWD), sep).startsWith(root)) {
  process.chdir(root);
  await buildEachPackage();
  linkSubpaths();
}
