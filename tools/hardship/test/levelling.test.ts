import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { forEachTable, forEachVariant, isFull, report, sized } from './support/cases.mjs';
import {
  BLOBS,
  INT32,
  INTEGERS,
  KiB,
  MiB,
  repeat,
  STRINGS,
  scatter,
  textOf,
} from './support/data.mjs';
import { resultOf, run, sharedWords, startOnAll } from './support/threads.mjs';

const KEYS = sized(4000, 100_000);
const ZEROS = new Uint8Array(8 * KiB);

(isFull ? forEachVariant : forEachTable)((table) => {
  /** `peak` fills a fresh map with the most that `map` ever held. */
  function expectLevel(what, map, types, peak) {
    const fresh = table.newMap(types);
    peak(fresh);
    const [needed, committed] = [fresh, map].map((each) => each.stats().bytesCommitted);
    report(table, `${what} committed ${committed} B, ${(committed / needed).toFixed(2)} of fresh`);
    expect(committed).toBeLessThanOrEqual(3 * needed + MiB);
    auditAtRest([map]);
  }

  const put = (map, n) => map.set(`key ${n}`, textOf(n, 100));
  const fill = (map) => repeat(KEYS, (n) => put(map, n));

  test('memory levels off under churn of string keys', () => {
    const map = table.newMap(STRINGS);
    repeat(12 * KEYS, (n) => put(map, n).delete(`key ${n - KEYS}`));
    expect(map.size).toBe(KEYS);
    expectLevel('string churn', map, STRINGS, fill);
  });

  test('memory levels off under churn of integer keys', () => {
    const map = table.newMap(INTEGERS);
    repeat(60 * KEYS, (n) => map.set(n, n).delete(n - KEYS));
    expectLevel('integer churn', map, INTEGERS, (fresh) => repeat(KEYS, (n) => fresh.set(n, n)));
  });

  test('an int32 set levels off under churn, and shrinks if its table does', () => {
    const [set, keys] = [table.newSet(INT32), 5 * KEYS];
    repeat(keys, (n) => set.add(n));
    const peak = set.stats();
    repeat(9 * keys, (n) => set.add(keys + n).delete(n));
    expect(set.stats().bytesCommitted).toBeLessThanOrEqual(3 * peak.bytesCommitted + MiB);
    repeat(keys, (n) => n % 100 === 0 || set.delete(9 * keys + n));
    expect([...set].length).toBe(keys / 100);
    if (table.shrinks) expect(set.stats().bytesInUse).toBeLessThan(peak.bytesInUse / 10 + 32 * KiB);
    auditAtRest([set]);
  });

  test('memory levels off under overwrites of one key', () => {
    const map = table.newMap(BLOBS);
    repeat(8 * KEYS, (n) => map.set(0, ZEROS.subarray(0, scatter(n, 2 * KiB))));
    expectLevel('one hot key', map, BLOBS, (fresh) => fresh.set(0, ZEROS.subarray(0, 2 * KiB)));
  });

  test('memory levels off when one thread only adds and another only deletes', async () => {
    const map = table.newMap({ ...STRINGS, lockTimeoutMs: 60_000 });
    const input = { ends: sharedWords(2), keys: 10 * KEYS, backlog: KEYS };
    await Promise.all(['produce', 'consume'].map((job) => run(job, table, map, input)));
    expect(map.size).toBe(0);
    expectLevel('a producer and a consumer', map, STRINGS, fill);
  });

  test('memory levels off over repeated fill and clear', () => {
    const map = table.newMap(STRINGS);
    repeat(10, (round) => {
      repeat(KEYS, (n) => put(map, round * KEYS + n));
      map.clear();
    });
    expectLevel('fill and clear', map, STRINGS, fill);
  });

  test('memory levels off when values drift from tens of bytes to thousands, and back', () => {
    const [keys, stages] = [KEYS / 8, 24];
    const map = table.newMap(BLOBS);
    const valueAt = (stage, n) => {
      const longest = Math.round(20 * 200 ** (stage / stages));
      return ZEROS.subarray(0, longest - scatter(n, longest >> 2));
    };
    repeat(4 * stages, (round) => {
      const stage = stages - Math.abs((round % (2 * stages)) - stages);
      // At random, so that some values of each size stay behind among the next.
      repeat(keys, (n) => map.set(scatter(round * keys + n, keys), valueAt(stage, n)));
    });
    expectLevel('drift', map, BLOBS, (fresh) =>
      repeat(keys, (n) => fresh.set(n, valueAt(stages, n))),
    );
  });

  test.runIf(table.shrinks)('deleting 99% gives back memory and the time to iterate', async () => {
    const keys = 10 * KEYS;
    const [map, fresh] = [table.newMap(INTEGERS), table.newMap(INTEGERS)];
    repeat(keys, (n) => map.set(n, n));
    const peak = map.stats();
    repeat(keys, (n) => (n % 100 === 0 ? fresh.set(n, n) : map.delete(n)));
    const left = map.stats();
    const both = [map, fresh].map((each) => [table, each]);
    const steps = await resultOf(startOnAll('stepsOfIterating', both, { countsSteps: true }));
    report(table, `${peak.bytesInUse} B fell to ${left.bytesInUse} B; steps ${steps.join(' to ')}`);
    expect(new Map(map)).toEqual(new Map(fresh));
    expect(left.capacity).toBeLessThan(peak.capacity / 10);
    expect(left.bytesInUse).toBeLessThan(peak.bytesInUse / 10);
    expect(steps[0]).toBeLessThan(5 * steps[1]);
  });
});
