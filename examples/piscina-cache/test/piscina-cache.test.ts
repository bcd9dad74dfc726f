import { runExample } from '@threadhash/checks';
import { expect, test } from 'vitest';

test('a pool computes each value once, and its cache stays bounded and right through aborts', async () => {
  expect(await runExample('piscina-cache')).toEqual([
    'Two tasks factored 4998 numbers between them',
    ...Array(3).fill('AbortError while the cache was evicting'),
    '1754 primes below 15000, with 5000 entries cached',
  ]);
});
