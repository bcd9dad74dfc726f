import { ADD, DELETE, defineSet, Operation } from '@threadhash/collection';
import { NULL } from '@threadhash/shared-mem';
import { describe, expect, test } from 'vitest';
import { arrayBucket, arrayOptBucket, FROZEN, listBucket, simdBucket } from '../dist/index.js';

/** One FSet in one cell, with no table around it. */
function bareFSet(bucket) {
  let context = {};
  const algorithm = {
    name: 'bare',
    layout: 1,
    optionNames: [],
    rootWords: 1,
    configure: () => undefined,
    backing: () => bucket.backing,
    open: (given) => {
      context = given;
      return { initialize() {} };
    },
  };
  new (defineSet('Bare', algorithm))({ key: 'int32', seed: 1 });
  const { lease, root: cell } = context;
  lease.enter();
  const fset = bucket.open(context);
  const op = new Operation(lease, context.schema, context.size);
  const empty = fset.create();
  lease.words[cell] = empty;
  const current = () => lease.words[cell] & ~FROZEN;
  return {
    fset,
    op,
    current,
    freeze: () => fset.freeze(cell),
    invoke(request, key, on = current()) {
      lease.refresh();
      op.setKey(key);
      op.request = request;
      return fset.invoke(cell, on, op);
    },
    has: (key) => op.setKey(key) && fset.hasMember(current(), op) !== NULL,
    keysOf(set) {
      const keys = [];
      lease.refresh();
      fset.forEachEntry(set, (words, entry) => keys.push(op.readKey(words, entry)));
      return keys.sort((a, b) => a - b);
    },
  };
}

describe.each([arrayBucket, arrayOptBucket, listBucket, simdBucket])('$name', (bucket) => {
  test('invoke applies a write, and getResponse says whether the key was there', () => {
    const { fset, op, invoke, has } = bareFSet(bucket);
    const responses = [ADD, ADD, DELETE, DELETE].map((request) => [
      invoke(request, 5),
      fset.getResponse(op),
      has(5),
    ]);
    expect(responses).toEqual([
      [true, false, true],
      [true, true, true],
      [true, true, false],
      [true, false, false],
    ]);
  });

  test('a frozen set refuses writes, and still answers lookups', () => {
    const { invoke, has, freeze, keysOf } = bareFSet(bucket);
    invoke(ADD, 1);
    const frozen = freeze();
    expect([invoke(ADD, 2), invoke(DELETE, 1)]).toEqual([false, false]);
    expect([has(1), has(2)]).toEqual([true, false]);
    expect(freeze()).toBe(frozen);
    expect(keysOf(frozen)).toEqual([1]);
  });

  test('split parts the keys by a bit of their hash, and merge joins them again', () => {
    const { fset, op, invoke, freeze, keysOf } = bareFSet(bucket);
    const keys = Array.from({ length: 20 }, (_, key) => key);
    for (const key of keys) invoke(ADD, key);
    const frozen = freeze();
    const mask = 1 << 31;
    const [lower, upper] = [0, mask].map((bits) => fset.split(frozen, mask, bits));
    expect(keysOf(lower)).toEqual(keys.filter((key) => op.setKey(key) && op.hash >= 0));
    expect(keysOf(upper)).toEqual(keys.filter((key) => op.setKey(key) && op.hash < 0));
    expect(keysOf(fset.merge(lower, upper))).toEqual(keys);
  });
});
