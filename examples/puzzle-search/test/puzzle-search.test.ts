import { runExample } from '@threadhash/checks';
import { expect, test } from 'vitest';

test('the search expands each of the 9!/2 states of the 8-puzzle once', async () => {
  expect(await runExample('puzzle-search')).toEqual([
    'Expanded 181440 states',
    'Visited 181440 states',
    'The hardest 2 take 31 moves',
  ]);
});
