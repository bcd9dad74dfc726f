import { readFile } from 'node:fs/promises';
import { compileKernels } from './scripts/compile-kernel.mjs';
import { fixBindings } from './scripts/fix-bindings.mjs';

/** Makes an import of WebAssembly text give the bytes of the assembled module. */
const assembleWat = {
  name: 'assemble-wat',
  setup(build) {
    build.onLoad({ filter: /\.wat$/ }, async ({ path }) => {
      const { default: loadWabt } = await import('wabt');
      const features = { threads: true, simd: true };
      const module = (await loadWabt()).parseWat(path, await readFile(path, 'utf8'), features);
      return { contents: module.toBinary({}).buffer, loader: 'binary' };
    });
  },
};

/** Changes the chunk in place: if tsup joined the two source maps, it would add the build's path. */
const constantBindings = {
  name: 'fix-bindings',
  renderChunk(_, chunk) {
    Object.assign(chunk, fixBindings(chunk));
  },
};

/**
 * The build that every published package shares.
 * @type {import('tsup').Options}
 */
export const library = {
  entry: ['src/index.ts'],
  format: ['esm', 'cjs'],
  target: 'es2022',
  platform: 'neutral',
  // scripts/declarations.mjs writes these, perhaps at the same time.
  clean: ['!*.d.{ts,cts}'],
  sourcemap: true,
  // Inlines named offsets, which leaves V8 more of its budget for inlining calls.
  minifySyntax: true,
  esbuildPlugins: [assembleWat, compileKernels()],
  plugins: [constantBindings],
};

/**
 * The build of an example. Each module stays an entry, for workers and tests to load.
 * @type {import('tsup').Options}
 */
export const program = {
  entry: ['src/*.ts'],
  format: 'esm',
  target: 'node20',
  clean: true,
  sourcemap: true,
};
