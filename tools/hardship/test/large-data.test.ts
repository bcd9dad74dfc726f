/** A call that read its data again at each retry would never end here, and neither would its test. */
import { setTimeout as sleep } from 'node:timers/promises';
import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { forEachVariant } from './support/cases.mjs';
import { BLOBS, KiB, MiB, STRINGS } from './support/data.mjs';
import { Gate, setGate } from './support/jobs.mjs';
import { Lane } from './support/lane.mjs';
import { resultOf, run, sharedWords, start } from './support/threads.mjs';

forEachVariant((table) => {
  test('calls on large keys and values end while a neighbour keeps writing', async ({
    onTestFinished,
  }) => {
    const map = table.newMap({ ...STRINGS, lockTimeoutMs: 60_000 });
    const gate = sharedWords(1);
    const lane = new Lane({ name: 'neighbour', keys: 50, longest: 10, done: sharedWords(1) });
    onTestFinished(() => setGate(gate, Gate.finished));
    setGate(gate, Gate.open);
    const neighbour = resultOf(start('writeWhileOpen', table, map, { lane, gate }));
    while (lane.count < 1000) await Promise.race([sleep(1), neighbour]);

    const endings = await run('handleLargeData', table, map, { length: MiB });
    setGate(gate, Gate.finished);
    await neighbour;
    expect(endings).toEqual({ swapped: 'a', updated: 'bc', listed: ['bc'], taken: 'bc' });
    expect(lane.findWrongKey(map)).toBeUndefined();
    auditAtRest([map]);
  });

  test('changing the large bytes that a write returned changes no later result', () => {
    const map = table.newMap(BLOBS);
    const ones = () => new Uint8Array(KiB).fill(1);
    map.set(0, ones()).getOrInsert(0, ones()).fill(2);
    expect(map.take(0)).toEqual(ones());
  });
});
