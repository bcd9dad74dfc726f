import { ADD, DELETE, defineSet, Operation } from '@threadhash/collection';
import { NULL } from '@threadhash/shared-mem';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import {
  arrayBucket,
  arrayOptBucket,
  FROZEN,
  listBucket,
  packedBucket,
  rangeOf,
  simdBucket,
} from '../dist/index.js';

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
    lease,
    cell,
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

describe.each([arrayBucket, arrayOptBucket, listBucket, packedBucket, simdBucket])(
  '$name',
  (bucket) => {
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
  },
);

// Tables with room for two, three and four hashes in a cell are too large to reach by adding keys.
test.each([31, 29, 28, 15, 14, 10, 9, 8, 7, 4])(
  'a packed bucket at shift %i holds, splits and merges as a set of hashes does',
  (shift) => {
    const { fset, op, lease, cell, current } = bareFSet(packedBucket);
    const fields = Math.min(Math.floor(28 / shift), 4);
    const low = fc.oneof(fc.integer(), fc.integer({ min: -2, max: 2 }));
    const scripts = fc.tuple(fc.integer(), fc.array(low, { minLength: 1, maxLength: 7 }));
    const sorted = (hashes) => [...hashes].sort();
    function hashesOf(bucket, range) {
      const hashes = [];
      fset.forEachEntry(bucket, (words, entry) => hashes.push(words[entry]), range);
      return sorted(hashes);
    }
    const property = fc.property(scripts, fc.array(fc.nat()), ([top, lows], steps) => {
      const pool = lows.map((bits) => (top & (-1 << shift)) | (bits & ~(-1 << shift)));
      const range = rangeOf(top, shift);
      const model = new Set();
      lease.words[cell] = fset.create();
      for (const step of steps) {
        lease.refresh();
        op.hash = pool[step % pool.length];
        op.request = model.delete(op.hash) ? DELETE : ADD;
        if (op.request === ADD) model.add(op.hash);
        expect(fset.invoke(cell, current(), op, range)).toBe(true);
        expect(current() < 0).toBe(model.size > 0 && model.size <= fields);
        for (const hash of pool) {
          op.hash = hash;
          expect(fset.hasMember(current(), op, range) !== NULL).toBe(model.has(hash));
        }
      }
      lease.refresh();
      const mask = 1 << (shift - 1);
      const halves = [0, mask].map((bits) => {
        const half = rangeOf((top & ~mask) | bits, shift - 1);
        const bucket = fset.split(current(), mask, bits, half);
        expect(hashesOf(bucket, half)).toEqual(sorted(model).filter((it) => (it & mask) === bits));
        return bucket;
      });
      expect(hashesOf(fset.merge(...halves, range), range)).toEqual(sorted(model));
    });
    fc.assert(property, { seed: shift });
  },
);
