import type { Options } from 'tsup';

/** The build that every published package shares. */
export const library: Options = {
  entry: ['src/index.ts'],
  format: ['esm', 'cjs'],
  target: 'es2022',
  platform: 'neutral',
  // Types are most of the build time, and an edit-and-test loop does not need them.
  dts: !process.env.THREADHASH_SKIP_TYPES,
  clean: true,
  // Inlines named offsets, which bundling would otherwise turn into variables that V8 must load.
  minifySyntax: true,
};
