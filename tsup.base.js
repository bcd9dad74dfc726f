import { readFile } from 'node:fs/promises';
import loadWabt from 'wabt';
import { fixBindings } from './scripts/fix-bindings.mjs';

/** Makes an import of WebAssembly text give the assembled module, in base64. */
const assembleWat = {
  name: 'assemble-wat',
  setup(build) {
    build.onLoad({ filter: /\.wat$/ }, async ({ path }) => {
      const features = { threads: true, simd: true };
      const module = (await loadWabt()).parseWat(path, await readFile(path, 'utf8'), features);
      return { contents: module.toBinary({}).buffer, loader: 'base64' };
    });
  },
};

/** Declarations come twice as fast unchecked, and `npm run typecheck` checks the source. */
export const withTypes = {
  dts: { compilerOptions: { noCheck: true, types: [], lib: ['esnext', 'webworker'] } },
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
  // Types are most of the build time, and an edit-and-test loop does not need them.
  ...(process.env.THREADHASH_SKIP_TYPES ? {} : withTypes),
  clean: true,
  // Inlines named offsets, which leaves V8 more of its budget for inlining calls.
  minifySyntax: true,
  esbuildPlugins: [assembleWat],
  plugins: [{ name: 'fix-bindings', renderChunk: (code) => ({ code: fixBindings(code) }) }],
};

/**
 * The build of an example. Each module stays an entry, for workers and tests to load.
 * @type {import('tsup').Options}
 */
export const program = { entry: ['src/*.ts'], format: 'esm', target: 'node20', clean: true };
