import { defineConfig } from 'tsup';

export default defineConfig({
  entry: {
    main: 'src/main.ts',
    'job-worker': 'src/jobs/worker.ts',
    'mix-worker': 'src/mixes/worker.ts',
    'map-owner': 'src/mixes/peers/map-owner.ts',
    'lru-owner': 'src/jobs/lru-owner.ts',
  },
  format: 'esm',
  target: 'node20',
  clean: true,
  // Measure the built packages themselves, not copies of them.
  skipNodeModulesBundle: true,
});
