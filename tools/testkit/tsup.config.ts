import type { Options } from 'tsup';

export default {
  // Flat, so that each chunk finds the worker scripts beside itself.
  entry: {
    index: 'src/index.ts',
    'scheduled-worker': 'src/scheduler/worker.ts',
    'table-programs': 'src/tables/programs.ts',
    'stress-worker': 'src/tables/stress-worker.ts',
    soak: 'src/commands/soak.ts',
    mutants: 'src/commands/mutants.ts',
    'holder-worker': 'src/conformance/holder-worker.ts',
    'bare-worker': 'src/conformance/bare-worker.ts',
    'partner-worker': 'src/conformance/partner-worker.ts',
  },
  format: ['esm'],
  target: 'node20',
  external: ['vitest', 'fast-check', 'apache-arrow', 'expect'],
  clean: true,
} satisfies Options;
