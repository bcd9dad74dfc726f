import { registerTable } from '@threadhash/testkit';
import { describe } from 'vitest';

describe.runIf(process.env.THREADHASH_FULL)('the test kit', () => {
  registerTable({
    module: new URL('../dist/fixed-table.js', import.meta.url),
    set: 'FixedSet',
    map: 'FixedMap',
    grows: false,
    effort: 0.05,
  });
});
