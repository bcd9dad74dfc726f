// Builds every package's declarations from one TypeScript program, several times as fast as a
// program for each. They are not checked here: `npm run typecheck` checks the source.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { rollup } from 'rollup';
import { dts } from 'rollup-plugin-dts';
import ts from 'typescript';

const root = fileURLToPath(new URL('..', import.meta.url));
const packages = join(root, 'packages');

export const PACKAGES = readdirSync(packages).filter((name) =>
  ts.sys.fileExists(join(packages, name, 'src/index.ts')),
);

function emitEachFile(outDir) {
  const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
  const include = ['packages/*/src'];
  const { options, fileNames } = ts.parseJsonConfigFileContent(
    { ...config, include },
    ts.sys,
    root,
  );
  const program = ts.createProgram(fileNames, {
    ...options,
    noCheck: true,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: packages,
    outDir,
  });
  const { diagnostics } = program.emit();
  if (diagnostics.length > 0) {
    throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost(options)));
  }
}

async function bundle(folder) {
  const build = await rollup({
    input: join(folder, 'src/index.d.ts'),
    external: (id) => !id.startsWith('.') && !id.startsWith(folder),
    plugins: [dts()],
    onwarn() {},
  });
  // A second copy of another package's class would be a different type.
  const foreign = build.watchFiles.find((file) => !file.startsWith(folder + sep));
  if (foreign) throw new Error(`The types of ${folder} need ${foreign}. Export what they use.`);
  return (await build.generate({ format: 'es' })).output[0].code;
}

/** Writes each package's declarations to `pathOf(name)`, once as .d.ts and once as .d.cts. */
export async function writeDeclarations(pathOf) {
  const folder = mkdtempSync(join(tmpdir(), 'threadhash-types-'));
  try {
    emitEachFile(folder);
    for (const name of PACKAGES) {
      const text = await bundle(join(folder, name));
      mkdirSync(dirname(pathOf(name)), { recursive: true });
      for (const extension of ['.d.ts', '.d.cts']) writeFileSync(pathOf(name) + extension, text);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url) && !process.env.THREADHASH_SKIP_TYPES) {
  await writeDeclarations((name) => join(packages, name, 'dist/index'));
}
