import { setTimeout as sleep } from 'node:timers/promises';
import { auditAtRest, settings } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { forEachTable, forEachVariant, isFull, report, sized } from './support/cases.mjs';
import { KiB, MiB, STRINGS, scatter } from './support/data.mjs';
import { Gate, setGate } from './support/jobs.mjs';
import { Lane } from './support/lane.mjs';
import { nextMessage, resultOf, sharedWords, start } from './support/threads.mjs';

/** A table that never shrinks resizes only while it is young. */
const KILLS_FOR_TABLE = 5;

/** Kills writers one after another beside one that lives on. Returns the bytes that they strand. */
async function killWriters(table, round, { keys, longest, mostWrites }) {
  const map = table.newMap({ ...STRINGS, lockTimeoutMs: 60_000 });
  const gate = sharedWords(1);
  const victims = new Lane({ name: 'victim', keys, longest, done: sharedWords(1) });
  const survivors = new Lane({ name: 'survivor', keys: 500, longest: 100, done: sharedWords(1) });
  const survivor = start('writeWhileOpen', table, map, { lane: survivors, gate });
  const survived = resultOf(survivor);
  const dead = [];
  try {
    while (dead.length < KILLS_FOR_TABLE) {
      const moment = settings.seed * 1e4 + round * KILLS_FOR_TABLE + dead.length;
      const input = { lane: victims, gate, writesBeforeAsking: 1 + scatter(moment, mostWrites) };
      const victim = start('writeUntilKilled', table, map, input);
      dead.push(victim.threadId);
      if (table.locks) map.watch(victim);
      await nextMessage(victim);
      // Or every kill would come at the start of a long write.
      if (longest > MiB) await sleep(scatter(moment, 30));
      await victim.terminate();
      for (const goal = survivors.count + 100; survivors.count < goal; ) {
        await Promise.race([sleep(1), survived]);
      }
      setGate(gate, Gate.closed);
      expect(victims.findWrongKey(map)).toBeUndefined();
    }
  } finally {
    setGate(gate, Gate.finished);
  }
  await survived;
  expect(survivors.findWrongKey(map)).toBeUndefined();
  for (const id of dead) map.recover(id);
  expect(Math.abs(map.size - [...map.keys()].length)).toBeLessThanOrEqual(KILLS_FOR_TABLE);
  // A write has a new value and an old one in its hands, and a resize an array.
  return auditAtRest([map], KILLS_FOR_TABLE * (2 * longest + 64 * KiB));
}

async function killMany(table, kills, load, part = 0) {
  const stranded = [];
  const rounds = kills / KILLS_FOR_TABLE;
  while (stranded.length < rounds) {
    stranded.push(await killWriters(table, part * rounds + stranded.length, load));
  }
  const total = stranded.reduce((sum, bytes) => sum + bytes);
  report(table, `${kills} kills amid values of up to ${load.longest} B stranded ${total} B`);
}

(isFull ? forEachVariant : forEachTable)((table) => {
  // In parts, so that a soak can stop between them.
  const eachPart = test.each(isFull && table.isDefault ? [0, 1, 2, 3] : [0]);
  eachPart('terminations amid writes and resizes lose no acknowledged write (%d)', async (part) => {
    const kills = sized(10, table.isDefault ? 250 : 100);
    await killMany(table, kills, { keys: 2000, longest: 200, mostWrites: 1000 }, part);
  });
});

if (isFull) {
  forEachTable((table) => {
    test('terminations amid values of megabytes tear none', async () => {
      await killMany(table, 50, { keys: 2, longest: 4 * MiB, mostWrites: 2 });
    });
  });
}
