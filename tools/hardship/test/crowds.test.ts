import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { forEachTable, isFull, report, sized } from './support/cases.mjs';
import { INTEGERS, KiB, repeat } from './support/data.mjs';
import { TABLES } from './support/tables.mjs';
import { feignDeath, nextMessage, resultOf, run, startOnAll } from './support/threads.mjs';

// Starting a worker is the cost here, so each one visits all the tables.
const oneMapOfEach = () => TABLES.map((table) => [table, table.newMap(INTEGERS)]);

async function visitAll(maps, key, ending) {
  const worker = startOnAll('visit', maps, { key, ending });
  const { threadId } = worker;
  if (ending === 'finish') await resultOf(worker);
  else await nextMessage(worker).finally(() => worker.terminate());
  return threadId;
}

/** A little more than one slot, which in WebAssembly memory has scratch space too. */
const slotBytesOf = (map) => 2 * KiB + 4 * map.arena.lease.scratchWords;

test('workers that finish, or are terminated while idle, leave nothing behind', async () => {
  const pairs = sized(5, 1000);
  const maps = oneMapOfEach();
  for (let pair = 0; pair < pairs; pair++) {
    await Promise.all([visitAll(maps, 0, 'finish'), visitAll(maps, 1, 'idle')]);
  }
  for (const [table, map] of maps) {
    const { bytesInUse, bytesCommitted } = map.stats();
    report(table, `${2 * pairs} workers left ${bytesInUse} B in use of ${bytesCommitted} B`);
    expect(map.getMany([0, 1]), table.name).toEqual([pairs, pairs]);
    // No more than three threads ever ran at once.
    expect(bytesInUse - table.newMap(INTEGERS).stats().bytesInUse, table.name).toBeLessThan(
      2 * slotBytesOf(map),
    );
    expect(bytesCommitted, table.name).toBeLessThanOrEqual(128 * KiB);
    auditAtRest([map]);
  }
});

test('dead threads do not slow the others, and recovery undoes their pins', async () => {
  const [deaths, keys] = [sized(250, 1000), 1000];
  const [calm, bereaved] = [oneMapOfEach(), oneMapOfEach()];
  for (const [, map] of calm) repeat(keys + deaths, (n) => map.set(n, n).release());
  const dead = new Map(bereaved.map(([, map]) => [map, []]));
  for (let death = 0; death < deaths; death++) {
    // Each dies in an era of its own, and so pins other blocks.
    for (const [, map] of bereaved) {
      repeat(130, (n) => map.increment((130 * death + n) % keys));
      map.release();
    }
    const id = isFull ? await visitAll(bereaved, keys + death, 'block') : undefined;
    for (const [map, ids] of dead) {
      if (!isFull) map.set(keys + death, 1);
      ids.push(id ?? feignDeath(map));
    }
  }
  const input = { countsSteps: true, keys, writes: sized(5000, 50_000) };
  const stepsIn = (maps) => resultOf(startOnAll('stepsOfChurn', maps, input));
  const [before, after] = [await stepsIn(calm), await stepsIn(bereaved)];
  for (const [index, [table, map]] of bereaved.entries()) {
    const pinned = map.stats().bytesInUse;
    for (const id of dead.get(map)) map.recover(id);
    const steps = `${before[index].toFixed(0)} steps a write became ${after[index].toFixed(0)}`;
    report(table, `${steps}; ${pinned} B in use, and ${map.stats().bytesInUse} B once recovered`);
    expect.soft(after[index] / before[index], table.name).toBeLessThan(2);
    // A thread's slot stays, for the next to use.
    expect.soft(map.stats().bytesInUse, table.name).toBeLessThan(deaths * slotBytesOf(map));
    auditAtRest([map]);
  }
});

forEachTable((table) => {
  test('attaching for each of many tasks takes no memory', async () => {
    const tasks = sized(2000, 100_000);
    const map = table.newMap(INTEGERS);
    await run('attachForEachTask', table, map, { tasks });
    const { bytesInUse, bytesCommitted } = map.stats();
    report(table, `${tasks} attaches left ${bytesInUse} B in use of ${bytesCommitted} B`);
    expect([...map.values()]).toEqual(Array(100).fill(tasks / 100));
    expect(bytesInUse).toBeLessThan(32 * KiB);
    expect(bytesCommitted).toBeLessThanOrEqual(128 * KiB);
  });
});
