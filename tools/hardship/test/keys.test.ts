import { auditAtRest } from '@threadhash/testkit';
import { expect, test } from 'vitest';
import { forEachTable, forEachVariant, report, sized } from './support/cases.mjs';
import {
  firstFailure,
  INT32,
  INTEGERS,
  KiB,
  MiB,
  repeat,
  STRINGS,
  scatter,
} from './support/data.mjs';
import { resultOf, run, startOnAll } from './support/threads.mjs';

const listOf = (length, make) => Array.from({ length }, (_, n) => make(n));

forEachTable((table) => {
  test('strings of megabytes, well-formed or not, reach another thread exactly', async () => {
    const length = sized(1, 16) * MiB + 1;
    const everyUnit = listOf(2 ** 16, (unit) => String.fromCharCode(unit)).join('');
    const texts = [
      ''.padEnd(length, everyUnit),
      ''.padEnd(length, everyUnit.slice(0, 256)),
      // The same but for its last unit, which alone needs more than a byte.
      `${''.padEnd(length - 1, everyUnit.slice(0, 256))}\ud800`,
    ];
    const map = table.newMap(STRINGS);
    for (const [n, text] of texts.entries()) map.set(text, texts.at(n - 1));
    const values = await run('getEach', table, map, { keys: texts });
    expect(values.map((value) => texts.indexOf(value))).toEqual([2, 0, 1]);
    expect([...map.keys()].map((key) => texts.indexOf(key)).sort()).toEqual([0, 1, 2]);
  });

  test('bytes may be a view of any buffer, even of the arena itself', () => {
    const map = table.newMap({ key: 'bytes', value: 'bytes' });
    const resizable = new ArrayBuffer(64, { maxByteLength: 128 });
    const views = [
      new Uint8Array(new SharedArrayBuffer(64), 3, 9),
      new Uint8Array(new SharedArrayBuffer(64, { maxByteLength: 128 }), 5),
      new Uint8Array(resizable, 1),
      Buffer.from('in the pool of small buffers'),
    ];
    const copies = views.map((view, n) => Uint8Array.from(view.fill(n + 1)));
    for (const view of views) map.set(view, view);
    for (const view of views) view.fill(0);
    resizable.resize(0);
    expect(map.getMany(copies)).toEqual(copies);
    expect(views.filter((view) => map.has(view))).toEqual([]);
    const ownMemory = new Uint8Array(map.arena.lease.words.buffer, 0, 8 * KiB);
    const before = ownMemory.slice();
    map.set(copies[0], ownMemory);
    expect(Buffer.compare(map.get(copies[0]), before)).toBe(0);
    expect(map.get(copies[0]).buffer).toBeInstanceOf(ArrayBuffer);
  });

  test('a key or value beyond the longest is refused before any of it is copied', () => {
    const map = table.newMap({ key: 'bytes', value: 'bytes' });
    const [short, tooLong] = [Uint8Array.of(1), new Uint8Array(2 ** 29)];
    expect(() => map.set(short, tooLong)).toThrow(/shorter than 2\^29/);
    expect(() => map.set(tooLong, short)).toThrow(RangeError);
    expect([map.has(tooLong), map.size]).toEqual([false, 0]);
    expect(map.stats().bytesCommitted).toBeLessThanOrEqual(64 * KiB);
  });

  const eachShape = test.each(sized(['set'], ['set', 'map']));
  eachShape('keys in progression, or in iteration order, cost a %s no more', async (shape) => {
    const count = sized(2048, 65_536);
    const random = listOf(count, (n) => scatter(n, 2 ** 28));
    const orderOf = (options) => {
      const source = table.newSet({ ...INT32, ...options });
      source.addMany(random);
      return [...source];
    };
    const series = [
      ...[1, 1024, 2 ** 16, 0x9e3779b9].map((step) => [
        `steps of ${step}`,
        INT32,
        listOf(count, (n) => Math.imul(n, step)),
      ]),
      ['copied', INT32, orderOf({ seed: 0 })],
      ['copied under one seed', { ...INT32, seed: 7 }, orderOf({ seed: 7 })],
      ['fractions', { key: 'number' }, listOf(count, (n) => n / 1024)],
      ['high words', { key: 'int64' }, listOf(count, (n) => BigInt(n) << 32n)],
      ['random', INT32, random],
      ['random numbers', { key: 'number' }, random.map(Math.sqrt)],
      ['random int64', { key: 'int64' }, random.map((n) => BigInt(n) ** 2n)],
    ];
    const make = (options) =>
      shape === 'set' ? table.newSet(options) : table.newMap({ ...options, value: 'int32' });
    const maps = series.map(([, options]) => [table, make(options)]);
    const input = { countsSteps: true, keys: series.map(([, , keys]) => keys) };
    const steps = await resultOf(startOnAll('stepsOfFilling', maps, input));
    const bytes = maps.map(([, map]) => map.stats().bytesInUse);
    report(table, series.map(([name], n) => `${name} ${steps[n].toFixed(0)}`).join(', '));
    for (const [n, [name, { key }]] of series.entries()) {
      const usual = series.findLastIndex(([, options]) => options.key === key);
      expect.soft(steps[n] / steps[usual], name).toBeLessThan(name.includes('one seed') ? 4 : 2.5);
      expect.soft(bytes[n] / bytes[usual], name).toBeLessThan(3);
    }
  });
});

forEachVariant((table) => {
  test('a constant hash stays correct, in bounded memory', () => {
    const keys = sized(600, 5000);
    const map = table.newMap({ ...INTEGERS, hash: () => 7 });
    repeat(keys, (n) => map.set(n, n));
    repeat(keys / 2, (n) => map.delete(2 * n));
    expect(firstFailure(keys, (n) => map.get(n) === (n % 2 ? n : undefined))).toBeUndefined();
    expect(new Set(map.keys()).size).toBe(keys / 2);
    const { bytesCommitted } = map.stats();
    report(table, `${keys} keys of one hash committed ${bytesCommitted} B`);
    expect(bytesCommitted).toBeLessThan(256 * KiB + 300 * keys);
    auditAtRest([map]);
  });
});
