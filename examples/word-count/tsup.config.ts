import { defineConfig } from 'tsup';

export default defineConfig({
  entry: {
    main: 'src/main.ts',
    index: 'src/index.ts',
    worker: 'src/worker.ts',
    'map-worker': 'src/compare/worker.ts',
  },
  format: 'esm',
  target: 'node20',
  // One file for each thread to load.
  splitting: false,
  clean: true,
});
