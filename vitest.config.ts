import { configDefaults, defineConfig } from 'vitest/config';
import { parseCLI } from 'vitest/node';

/** The quick form of the tests leaves these out, unless the command line names files. */
const SLOW = [
  'packages/*/test/kit-*.test.ts',
  'packages/cache/test/{browser,scheduled}.test.ts',
  'packages/lf-hashset/test/{races,resizing}.test.ts',
  'packages/shared-mem/test/locks-scheduled.test.ts',
  'tools/bench/test/**',
  'tools/checks/test/install.test.ts',
  'tools/hardship/test/!(misuse|size).test.ts',
  'tools/testkit/test/{cut-short,scheduler,shared-mem}.test.ts',
];
const namesFiles = parseCLI(['vitest', ...process.argv.slice(2)]).filter.length > 0;
const isQuick = !process.env.THREADHASH_FULL && !namesFiles;

export default defineConfig({
  test: {
    include: ['{packages,tools,examples}/*/test/**/*.test.ts'],
    exclude: [...configDefaults.exclude, ...(isQuick ? SLOW : [])],
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests run the built packages, loaded by Node itself, exactly as their workers do.
    server: { deps: { external: [/\/dist\//] } },
  },
});
