import { configDefaults, defineConfig } from 'vitest/config';
import { BaseSequencer, parseCLI, type TestSpecification } from 'vitest/node';

/** The quick form of the tests leaves these out, unless the command line names files. */
const SLOW = [
  'packages/*/test/kit-*.test.ts',
  'packages/cache/test/{browser,scheduled}.test.ts',
  'packages/flat/test/view-races.test.ts',
  'packages/lf-hashset/test/{races,resizing}.test.ts',
  'packages/shared-mem/test/locks-scheduled.test.ts',
  'tools/bench/test/**',
  'tools/checks/test/install.test.ts',
  'tools/hardship/test/!(misuse|size).test.ts',
  'tools/testkit/test/{cut-short,scheduler,shared-mem}.test.ts',
];
const namesFiles = parseCLI(['vitest', ...process.argv.slice(2)]).filter.length > 0;
const isQuick = !process.env.THREADHASH_FULL && !namesFiles;

const isLong = ({ moduleId }: TestSpecification): boolean =>
  /\/(kit[^/]*|install|bench)\.test\.ts$/.test(moduleId);

/** vitest starts large files first, but the longest to run are short, and would end the run alone. */
class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const sorted = await super.sort(files);
    return [...sorted.filter(isLong), ...sorted.filter((file) => !isLong(file))];
  }
}

export default defineConfig({
  test: {
    include: ['{packages,tools,examples}/*/test/**/*.test.ts'],
    exclude: [...configDefaults.exclude, ...(isQuick ? SLOW : [])],
    // The default leaves a core idle, which on two cores is half of them.
    maxWorkers: '100%',
    sequence: { sequencer: LongestFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests run the built packages, loaded by Node itself, exactly as their workers do.
    server: { deps: { external: [/\/dist\//] } },
  },
});
