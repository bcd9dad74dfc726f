import { Arena } from '@threadhash/shared-mem';
import { expect, test, vi } from 'vitest';
import { resolveType } from '../src/data/data-type';
import { Datum } from '../src/data/datum';
import { INCREMENT, Operation, REPLACE } from '../src/engine/operation';

const bytesEndingIn = (last, length) => new Uint8Array(length).fill(last, -1);

function open(length) {
  const arena = new Arena({ maxBytes: 2 ** 20 });
  const { lease } = arena;
  lease.enter();
  const [reader, writer] = [1, 2].map(() => new Datum(lease, resolveType('value', 'bytes')));
  /** Frees the last blob first, so that the pool gives the new one its address. */
  function publish(last) {
    writer.unbox();
    writer.stage(bytesEndingIn(last, length));
    writer.box();
    reader.loaded[0] = writer.reference;
    return writer.reference;
  }
  return { lease, reader, writer, publish, matches: () => reader.matches(reader.loaded, 0, 0) };
}

test.each([248, 249, 252, 253, 400])(
  'a new blob of %d bytes at an old address is read anew',
  (n) => {
    const { reader, publish, matches } = open(n);
    reader.stage(bytesEndingIn(1, n));
    const address = publish(1);
    expect([matches(), reader.decodeOnce().at(-1)]).toEqual([true, 1]);
    expect(publish(2)).toBe(address);
    expect([matches(), reader.decodeOnce().at(-1)]).toEqual([false, 2]);
    reader.stage(bytesEndingIn(2, n));
    expect(matches()).toBe(true);
  },
);

test('a long blob is decoded once, until the result is given away', () => {
  const { reader, publish } = open(5000);
  publish(1);
  const first = reader.decodeOnce();
  expect(reader.decodeOnce()).toBe(first);
  reader.decoded.forget();
  expect(reader.decodeOnce()).not.toBe(first);
});

test('each of several long keys that share a hash is compared once', () => {
  const { reader, writer, publish } = open(5000);
  const entries = Int32Array.from([1, 2, 3], (last) => {
    writer.disown();
    return publish(last);
  });
  const compare = vi.spyOn(reader, 'matchesBlob');
  const attempt = () => [0, 1, 2].map((at) => reader.matches(entries, at, 0));
  reader.stage(bytesEndingIn(3, 5000));
  for (let n = 0; n < 3; n++) expect(attempt()).toEqual([false, false, true]);
  expect(compare).toHaveBeenCalledTimes(3);
  reader.stage(bytesEndingIn(1, 5000));
  expect(attempt()).toEqual([true, false, false]);
});

test('a large bigint is added to once, until it or the amount changes', () => {
  const { lease } = open(0);
  const schema = { key: resolveType('key', 'int32'), value: resolveType('value', 'primitive') };
  const op = new Operation(lease, { ...schema, hasUserHash: false, seed0: 1, seed1: 2 });
  const large = 1n << 20_000n;
  const [entry, otherEntry] = [large, large + 10n].map((value) => {
    const writer = new Datum(lease, schema.value);
    writer.stage(value);
    writer.box();
    return Int32Array.of(0, 0, writer.reference);
  });
  const stage = vi.spyOn(op.value, 'stage');
  const attempt = (source) => [op.decide(source, 1), op.sum - large, stage.mock.calls.length];
  Object.assign(op, { request: INCREMENT, wantsValue: true });
  op.setAmount(1n);
  expect(attempt(entry)).toEqual([REPLACE, 1n, 1]);
  expect(attempt(entry)).toEqual([REPLACE, 1n, 1]);
  expect(attempt(otherEntry)).toEqual([REPLACE, 11n, 2]);
  op.setAmount(2n);
  expect(attempt(otherEntry)).toEqual([REPLACE, 12n, 3]);
});
