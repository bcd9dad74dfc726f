import { Arena } from '@threadhash/shared-mem';
import { expect, test } from 'vitest';
import { resolveType } from '../src/data-type';
import { Datum } from '../src/datum';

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
  return { reader, publish, matches: () => reader.matches(reader.loaded, 0, 0) };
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
