import { registerTable } from '@threadhash/testkit';
import { describe } from 'vitest';

describe.runIf(process.env.THREADHASH_FULL)('the test kit', () => {
  registerTable({
    module: new URL('../dist/job-tables.js', import.meta.url),
    set: 'JobSet',
    map: 'JobMap',
    shrinks: true,
    effort: 0.05,
  });
});
