// Builds the package that a git install gives: `threadhash`, with a subpath for each package.
// It needs the root's dependencies alone, because npm knows nothing of a pnpm workspace.
import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { extname, join, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const outDir = join(root, 'dist/threadhash');
const { foundations, extensions } = JSON.parse(readFileSync(join(root, 'scripts/layers.json')));

/** Each subpath imports the others as files, so a program has one copy of each. */
const importSubpaths = {
  name: 'import-subpaths',
  setup(build) {
    const extension = build.initialOptions.outExtension['.js'];
    build.onResolve({ filter: /^@threadhash\// }, ({ path }) => ({
      path: path.replace('@threadhash', '.') + extension,
      external: true,
    }));
  },
};

async function buildSubpaths(names) {
  const { build } = await import('tsup');
  const { library } = await import('../tsup.base.js');
  await build({
    ...library,
    entry: Object.fromEntries(names.map((name) => [name, `packages/${name}/src/index.ts`])),
    outDir,
    clean: true,
    esbuildPlugins: [importSubpaths, ...library.esbuildPlugins],
    splitting: false,
    silent: true,
  });
}

function linkDeclarations() {
  for (const name of readdirSync(outDir).filter((each) => /\.d\.c?ts$/.test(each))) {
    const file = join(outDir, name);
    const extension = extname(name) === '.cts' ? 'cjs' : 'js';
    const specifier = /(?<=(?:from |import |import\()['"])@threadhash\/([\w-]+)/g;
    writeFileSync(file, readFileSync(file, 'utf8').replace(specifier, `./$1.${extension}`));
  }
}

/** `threadhash` itself exports all that the tables do. Where two differ, the first one's is taken. */
async function writeIndex(tables) {
  const owners = new Map();
  for (const name of tables) {
    const exported = Object.keys(await import(pathToFileURL(join(outDir, `${name}.js`))));
    for (const each of exported) owners.set(each, owners.get(each) ?? name);
  }
  const write = (file, lines) => writeFileSync(join(outDir, file), `${lines.join('\n')}\n`);
  // By name, because `export *` leaves out what two tables export, such as Arena.
  const eachName = (line) => [...owners].map(([name, table]) => line(name, table));
  write(
    'index.js',
    eachName((name, table) => `export { ${name} } from './${table}.js';`),
  );
  write(
    'index.cjs',
    eachName((name, table) => `exports.${name} = require('./${table}.cjs').${name};`),
  );
  const types = (extension) => [
    ...eachName((name, table) => `export { ${name} } from './${table}.${extension}';`),
    ...tables.map((table) => `export * from './${table}.${extension}';`),
  ];
  write('index.d.ts', types('js'));
  write('index.d.cts', types('cjs'));
}

// This script also runs after an install in the checkout itself, which has no use for the build.
const { INIT_CWD = root, npm_command: command } = process.env;
if (command === 'pack' || !join(realpathSync(INIT_CWD), sep).startsWith(root)) {
  process.chdir(root);
  const { PACKAGES, writeDeclarations } = await import('./declarations.mjs');
  await buildSubpaths(PACKAGES);
  await writeDeclarations((name) => join(outDir, name));
  linkDeclarations();
  const tables = PACKAGES.filter((name) => ![...foundations, ...extensions].includes(name));
  // Every table can live in the Arena that flat exports.
  await writeIndex([...new Set(['flat', ...tables])]);
}
