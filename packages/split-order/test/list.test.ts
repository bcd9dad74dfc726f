// Keys with chosen hashes, and races too long for the scheduler to find, played out in one thread.
import { SplitOrderMap, SplitOrderSet } from '@threadhash/split-order';
import { auditAtRest } from '@threadhash/testkit';
import { afterEach, expect, test, vi } from 'vitest';
import { seedWords, unpermute } from '../../collection/src/data/hash';
import { CLOSED, PENDING } from '../src/link';

const options = { key: 'int32', seed: 1 };
const keyAt = (hash) => unpermute(hash | 0, ...seedWords(options.seed));
const range = (count) => Array.from({ length: count }, (_, index) => index);

afterEach(() => {
  vi.restoreAllMocks();
});

/** Runs `rival` once, just after the first call of an `Atomics` method that `isDue`. */
function after(method, isDue, rival) {
  const real = Atomics[method];
  const spy = vi.spyOn(Atomics, method).mockImplementation((...parameters) => {
    const result = real(...parameters);
    if (isDue(parameters.at(-1))) {
      spy.mockRestore();
      rival();
    }
    return result;
  });
}

test.each([
  ['set', () => new SplitOrderSet(options)],
  ['map', () => new SplitOrderMap(options)],
])('in a %s, no hash at or beside a sentinel is taken for one', (_, create) => {
  const edges = range(64).flatMap((bucket) =>
    [0, 1, 15, 16, -17, -16, -1].map((offset) => (bucket * 2 ** 26 + offset) >>> 0),
  );
  const keys = edges.sort((a, b) => a - b).map(keyAt);
  const table = create();
  // The sentinels are linked among keys that are already there.
  for (const key of keys) expect(table.tryAdd(key, 0)).toBe(true);
  table.reserve(4096);
  expect(keys.filter((key) => !table.has(key))).toEqual([]);
  expect([...table.keys()]).toEqual(keys);
  expect(keys.filter((key) => !table.delete(key) || table.has(key))).toEqual([]);
  auditAtRest([table]);
});

test('a scan does not turn back when it meets a closed bucket while it links a parent', () => {
  const [parent, child, cursor] = [0x80000000, 0xa0000000, 0xc0000000];
  const batch = range(16).map((index) => keyAt(cursor - 1 - index));
  const set = new SplitOrderSet(batch, options);
  const rival = SplitOrderSet.attach(set.handle);
  set.has(keyAt(cursor));
  const iterator = set.keys();
  expect(batch.map(() => iterator.next().value).reverse()).toEqual(batch);

  // The parent's linking loses to its child's, and is undone.
  set.clear();
  set.reserve(8);
  after(
    'compareExchange',
    (link) => link & PENDING,
    () => rival.has(keyAt(child)),
  );
  set.has(keyAt(parent));

  let rest = ['not reached'];
  after(
    'or',
    (bits) => bits === CLOSED,
    () => {
      set.add(batch[0]);
      rest = [...iterator];
    },
  );
  rival.clear();
  expect(rest).toEqual([]);
});

test('a lost change of value frees its copy, even one at the address of the old successor', () => {
  const map = new SplitOrderMap({ ...options, value: 'int32', buckets: 1 });
  const rival = SplitOrderMap.attach(map.handle);
  const { lease } = map.arena;
  const allocate = vi.spyOn(lease, 'allocate');
  map.set(keyAt(1), 0).set(keyAt(2), 0);
  const successor = allocate.mock.results[1].value;
  allocate.mockImplementationOnce(() => {
    // The successor is deleted, and its block comes straight back.
    vi.spyOn(lease, 'retire').mockImplementationOnce(() => undefined);
    rival.delete(keyAt(2));
    return successor;
  });
  map.set(keyAt(1), 1);
  expect([...map]).toEqual([[keyAt(1), 1]]);
  auditAtRest([map]);
});
