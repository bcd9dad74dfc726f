import { runExample } from '@threadhash/checks';
import { expect, test } from 'vitest';
import { FixedMap } from '../dist/fixed-table.js';

test('exactly one worker wins each claim', async () => {
  expect(await runExample('own-engine')).toEqual(['5000 jobs: 5000 claims won, 5000 lost']);
});

test('the table iterates, and clear gives all its memory back', () => {
  const map = new FixedMap({ value: 'json' });
  // A thread's first write allocates its share of the size counter, which stays.
  map.set('first', 0).delete('first');
  const empty = map.stats().bytesInUse;
  const model = new Map(Array.from({ length: 1000 }, (_, index) => [`key ${index}`, [index]]));
  map.setMany(model);
  expect(new Map(map)).toEqual(model);
  expect([map.get('key 7'), map.get('other')]).toEqual([[7], undefined]);
  map.clear();
  expect(map.stats()).toMatchObject({ size: 0, bytesInUse: empty });
});
