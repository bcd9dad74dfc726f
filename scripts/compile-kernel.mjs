// Compiles an AssemblyScript kernel to WebAssembly that works on an arena's shared memory.
import { dirname, join, relative } from 'node:path';

/** More than any function has, so that each export becomes one function with its constants folded. */
const INLINE_ALL = 100_000;

/** Functions in this folder are called seldom. Inlined, they would only make the callers slow to compile. */
const KEPT_APART = '*/seldom/*';

const FEATURES = ['Atomics', 'SIMD128', 'SignExt', 'MutableGlobals', 'BulkMemory'];

const FLAGS = [
  ['--runtime', 'stub'],
  ['--enable', 'threads,simd'],
  ['--importMemory', '--sharedMemory', '--noExportMemory'],
  ['--initialMemory', '1', '--maximumMemory', '65536'],
  ['--noAssert', '--debug'],
].flat();

async function compile(entry, defines) {
  const { default: asc } = await import('assemblyscript/asc');
  let binary;
  const uses = defines.flatMap((name) => ['--use', `${name}=1`]);
  const { error, stderr } = await asc.main(
    [relative('.', entry), '--outFile', 'kernel.wasm', ...FLAGS, ...uses],
    {
      writeFile(_name, contents) {
        binary = contents;
      },
    },
  );
  if (error) throw new Error(`${entry} does not compile:\n${stderr}`);
  return binary;
}

/** AssemblyScript's own way to ask for inlining is a decorator that TypeScript cannot parse. */
async function optimize(binary) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const module = binaryen.readBinary(binary);
  module.setFeatures(FEATURES.reduce((all, name) => all | binaryen.Features[name], 0));
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(INLINE_ALL);
  binaryen.setDebugInfo(true);
  binaryen.setPassArgument('no-inline', KEPT_APART);
  module.runPasses(['no-inline']);
  module.optimize();
  module.optimize();
  if (module.getNumDataSegments() > 0) throw new Error('A kernel may keep no data in the arena.');
  return module.emitBinary();
}

/** Makes `import kernel from 'FOLDER.wasm'` give the bytes of the compiled FOLDER/index.ts. */
export function compileKernels(defines = []) {
  const compiled = new Map();
  return {
    name: 'compile-kernels',
    setup(build) {
      build.onResolve({ filter: /\.wasm$/ }, ({ path, importer }) => ({
        path: join(dirname(importer), path),
      }));
      build.onLoad({ filter: /\.wasm$/ }, async ({ path }) => {
        const entry = join(path.replace(/\.wasm$/, ''), 'index.ts');
        // Each format is a build of its own.
        if (!compiled.has(entry)) compiled.set(entry, compile(entry, defines).then(optimize));
        return { contents: await compiled.get(entry), loader: 'binary' };
      });
    },
  };
}
