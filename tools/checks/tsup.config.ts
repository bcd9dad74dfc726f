import { defineConfig } from 'tsup';

export default defineConfig({
  // Flat, so that every chunk finds the repository's root at the same depth.
  entry: {
    index: 'src/index.ts',
    api: 'src/commands/api.ts',
    pack: 'src/commands/pack.ts',
    runtimes: 'src/commands/runtimes.ts',
    sizes: 'src/commands/sizes.ts',
  },
  format: 'esm',
  target: 'node20',
  external: ['typescript'],
  clean: true,
});
