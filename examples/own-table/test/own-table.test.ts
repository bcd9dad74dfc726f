import { runExample } from '@threadhash/checks';
import { expect, test } from 'vitest';

test('exactly one worker wins each claim, while the table grows and shrinks', async () => {
  expect(await runExample('own-table')).toEqual([
    '0 jobs, room for 2',
    '5000 claims won, 5000 lost',
    '5000 jobs, room for 8192',
    // Only some writes ask the policy, so a shrink may lag.
    expect.stringMatching(/^100 jobs, room for (256|512|1024)$/),
  ]);
});
