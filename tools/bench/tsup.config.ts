import { defineConfig } from 'tsup';

export default defineConfig({
  entry: ['src/main.ts', 'src/worker.ts', 'src/map-owner.ts'],
  format: 'esm',
  target: 'node20',
  clean: true,
  // Measure the built packages themselves, not copies of them.
  skipNodeModulesBundle: true,
});
