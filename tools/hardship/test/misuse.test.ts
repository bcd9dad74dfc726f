import { expect, test } from 'vitest';
import { forEachTable } from './support/cases.mjs';
import { INTEGERS, repeat } from './support/data.mjs';

forEachTable((table) => {
  test.each([
    [{ maxbytes: 1e6 }, /"maxbytes".*maxBytes/],
    [{ value: 'float' }, /'number'.*"float"/],
    [{ key: String }, /key type.*'string'/],
    [{ capacity: -1 }, /capacity must be.*-1/],
    [{ capacity: Number.NaN }, /capacity must be.*NaN/],
    [{ capacity: '100' }, /capacity must be.*"100"/],
    [{ maxBytes: 2 ** 32 + 1 }, /maxBytes must be.*4294967296/],
    [{ maxBytes: 100 }, /maxBytes must be.*16384/],
    [{ lockTimeoutMs: -1 }, /lockTimeoutMs must be/],
    [{ hash: 7 }, /hash must be a function/],
    [{ arena: new SharedArrayBuffer(64) }, /Arena or its handle/],
    [{ value: { encode() {} } }, /encode and decode/],
  ])('the options %o are refused with what would do', (options, message) => {
    expect(() => table.newMap(options)).toThrow(message);
  });

  test('a capacity beyond all memory is only a hint, but reserve refuses it at once', () => {
    const map = table.newMap({ ...INTEGERS, capacity: 1e15, maxBytes: 2 ** 20 });
    repeat(1000, (n) => map.set(n, n));
    const { bytesCommitted } = map.stats();
    expect(() => map.reserve(1e15)).toThrow(table.exports.OutOfMemoryError);
    expect(() => map.reserve(-1)).toThrow(RangeError);
    expect(map.stats()).toMatchObject({ size: 1000, bytesCommitted });
  });

  test('a table that was posted in place of its handle is refused with the remedy', () => {
    const map = table.newMap();
    for (const given of [map, structuredClone(map)]) {
      expect(() => table.Map.attach(given)).toThrow(/Post table\.handle/);
    }
  });

  test('a handle given in place of the options is refused with the remedy', () => {
    expect(() => new table.Map([], table.newMap().handle)).toThrow(/\.attach\(handle\)/);
  });

  test('a codec or hash that throws, at any call, leaves the table whole', () => {
    let callsLeft = Infinity;
    const failing = (work) => (input) => {
      if (--callsLeft < 0) throw new Error('mine');
      return work(input);
    };
    const codec = {
      encode: failing((text) => Buffer.from(text)),
      decode: failing((bytes) => Buffer.from(bytes).toString()),
    };
    const map = table.newMap({ key: codec, value: codec, hash: failing((text) => text.length) });
    const calls = [
      () => map.set('a', 'new'),
      () => map.getOrInsert('a', 'new'),
      () => map.compareAndSet('a', 'old', 'new'),
      () => map.update('a', () => 'new'),
      () => map.forEach(() => {}),
    ];
    for (const call of calls) {
      let failures = 0;
      for (let hasFailed = true; hasFailed; failures += Number(hasFailed)) {
        map.set('a', 'old');
        callsLeft = failures;
        try {
          call();
          hasFailed = false;
        } catch (error) {
          expect(error.message).toBe('mine');
        }
        callsLeft = Infinity;
        if (hasFailed) expect([...map], `${call}`).toEqual([['a', 'old']]);
      }
      expect(failures).toBeGreaterThan(1);
    }
  });
});
