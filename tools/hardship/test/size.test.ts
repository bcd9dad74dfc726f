import { Arena } from '@threadhash/shared-mem';
import { expect, test } from 'vitest';
import { forEachTable, report, sized } from './support/cases.mjs';
import { firstFailure, GiB, INTEGERS, KiB, MiB, repeat, STRINGS, textOf } from './support/data.mjs';
import { run } from './support/threads.mjs';

/** Takes all the room below `bytes` with blocks that are never written, and so cost no memory. */
function arenaFilledTo(bytes, backing) {
  const arena = new Arena({ backing });
  const { lease } = arena;
  lease.enter();
  for (const length of [64 * MiB, MiB, 16 * KiB, 256, 4]) {
    while (4 * (lease.allocate(length) + length) < bytes);
  }
  return arena;
}

/** By backing. */
const highArenas = {};

forEachTable((table) => {
  test('the work and the bytes for each key stay flat as a table grows tenfold', async () => {
    const sizes = [1, 2, 5, 10].map((times) => times * sized(2500, 1e6));
    const input = { countsSteps: true, sizes, lookups: sized(2000, 100_000) };
    const costs = await run('costsOfGrowing', table, table.newMap(INTEGERS), input);
    for (const cost of ['add', 'find', 'bytes']) {
      const figures = costs.map((each) => each[cost]);
      report(table, `${cost}: ${figures.map((figure) => figure.toFixed(0)).join(', ')}`);
      expect(Math.max(...figures) / figures[0], cost).toBeLessThan(2);
    }
  });

  test('a table lives above 2 GiB, for this thread and another', async () => {
    const keys = sized(3000, 300_000);
    highArenas[table.backing] ??= arenaFilledTo(2 * GiB, table.backing);
    const map = table.newMap({ ...STRINGS, arena: highArenas[table.backing] });
    expect(4 * map.handle.block).toBeGreaterThan(2 * GiB);
    repeat(keys, (n) => map.set(`key ${n}`, textOf(n, 40)));
    const last = await run('getEach', table, map, { keys: [`key ${keys - 1}`] });
    expect(last).toEqual([textOf(keys - 1, 40)]);
    expect([...map.keys()].length).toBe(keys);
    expect(firstFailure(keys, (n) => map.take(`key ${n}`) === textOf(n, 40))).toBeUndefined();
  });
});
