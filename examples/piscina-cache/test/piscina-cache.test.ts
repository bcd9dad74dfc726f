import { runExample } from '@threadhash/checks';
import { expect, test } from 'vitest';

test('what aborted tasks cached stays whole, and serves the next task', async () => {
  expect(await runExample('piscina-cache')).toEqual([
    ...Array(3).fill(expect.stringMatching(/^AbortError with \d+ entries cached$/)),
    '3245 primes below 30000, with 0 misses',
    '0 wrong entries',
  ]);
});
