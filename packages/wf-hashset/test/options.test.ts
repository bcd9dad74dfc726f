import { ArrayNodes, copyOnWriteBucket } from '@threadhash/fset';
import { expect, test } from 'vitest';
import { arrayBucket, WaitFreeMap, WaitFreeSet } from '../dist/index.js';

test.each([
  [-1, RangeError],
  [1.5, RangeError],
  [Infinity, RangeError],
  [NaN, RangeError],
  ['3', TypeError],
])('fastPathAttempts: %j is refused by name', (fastPathAttempts, Failure) => {
  const construct = () => new WaitFreeSet({ fastPathAttempts });
  expect(construct).toThrow(Failure);
  expect(construct).toThrow(/fastPathAttempts/);
});

test.each([true, false])("a user's bucket carries announced writes (indirect: %s)", (indirect) => {
  let updates = 0;
  class CountingNodes extends ArrayNodes {
    update(node, entry, op) {
      updates++;
      return super.update(node, entry, op);
    }
  }
  const bucket = copyOnWriteBucket('counting', (context) => new CountingNodes(context), {
    indirect,
  });
  const keys = Array.from({ length: 100 }, (_, key) => key);
  const set = new WaitFreeSet(keys, { key: 'int32', bucket, fastPathAttempts: 0 });
  expect(updates).toBe(keys.length);
  expect(new Set(WaitFreeSet.attach(set.handle, { bucket }))).toEqual(new Set(keys));
  expect(() => WaitFreeSet.attach(set.handle)).toThrow(/Pass it too/);
});

test('a bucket that cannot cooperate is refused, with the remedy', () => {
  const bucket = { name: 'opaque', open: arrayBucket.open };
  expect(() => new WaitFreeSet({ bucket })).toThrow(/'opaque'.*copyOnWriteBucket/);
});

test('a bucket that throws leaves no announcement behind', () => {
  let broken = false;
  class BrittleNodes extends ArrayNodes {
    update(node, entry, op) {
      if (broken) throw new Error('broken bucket');
      return super.update(node, entry, op);
    }
  }
  const bucket = copyOnWriteBucket('brittle', (context) => new BrittleNodes(context));
  const set = new WaitFreeSet({ bucket, fastPathAttempts: 0 });
  broken = true;
  expect(() => set.add('lost')).toThrow('broken bucket');
  broken = false;
  expect([...set.add('kept')]).toEqual(['kept']);
});

test.each([
  [7, 2 ** 40],
  [0.5, -0.25],
  [1n, -(10n ** 400n)],
  [10n ** 400n, 3],
])('an announced increment of %s carries any amount', (before, amount) => {
  const map = new WaitFreeMap([['key', before]], { fastPathAttempts: 0 });
  const sum = before + (typeof before === 'bigint' ? BigInt(amount) : amount);
  expect(map.increment('key', amount)).toBe(sum);
  expect(map.get('key')).toBe(sum);
});

test('an announced increment that overflows throws, and changes nothing', () => {
  const map = new WaitFreeMap([[1, 2 ** 31 - 1]], { value: 'int32', fastPathAttempts: 0 });
  expect(() => map.increment(1)).toThrow(RangeError);
  expect(map.increment(1, -1)).toBe(2 ** 31 - 2);
});
