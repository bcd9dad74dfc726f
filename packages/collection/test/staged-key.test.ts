import { Arena, NULL } from '@threadhash/shared-mem';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resolveType } from '../src/data/data-type';
import { Operation } from '../src/engine/operation';

const ENTRY = 1;
const latin1 = fc.integer({ min: 0, max: 0xff }).map(String.fromCharCode);
const texts = fc.oneof(
  fc.string({ unit: 'binary-ascii', maxLength: 50, size: 'max' }),
  fc.string({ unit: latin1, maxLength: 14, size: 'max' }),
  fc.string({ unit: 'binary' }),
);

test.each(['string', 'primitive', 'bytes'])(
  'a key of type %s is the same however it is staged, and is read back from its entry',
  (name) => {
    const { lease } = new Arena({ maxBytes: 2 ** 20 });
    lease.enter();
    const schema = { key: resolveType('key', name), hasUserHash: false, seed0: 1, seed1: 2 };
    const op = new Operation(lease, schema);
    const property = fc.property(texts, (text) => {
      const bytes = new TextEncoder().encode(`<${text}>`);
      const key = name === 'bytes' ? bytes.slice(1, -1) : text;
      const entry = new Int32Array(ENTRY + op.format.width);
      op.setKey(key);
      op.decide(entry, NULL);
      op.writeEntry(entry, ENTRY);
      const { hash, keyTail } = op;
      expect(op.readKey(entry, ENTRY)).toEqual(key);
      for (const stage of [
        () => op.setHashedKey(key, hash),
        () => op.setSliceKey(bytes, 1, bytes.length - 1),
      ]) {
        op.setSliceKey(new TextEncoder().encode('another key'), 0, 11);
        const staged = [stage(), op.hash, op.keyTail, op.matches(entry, ENTRY)];
        expect(staged).toEqual([true, hash, keyTail, true]);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 400 });
  },
);
