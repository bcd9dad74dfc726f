import { expect, test, vi } from 'vitest';
import { LockFreeMap, LockFreeSet } from '../dist/index.js';

function filled(count, options?) {
  const set = new LockFreeSet({ key: 'int32', ...options });
  for (let key = 0; key < count; key++) set.add(key);
  return set;
}

test.each([
  ['int32', (index) => index],
  ['string', (index) => (index % 4 === 0 ? `a long key ${index}` : `k${index}`)],
])('1,000 live %s keys churned through 10 million fresh ones leave memory level', (key, keyAt) => {
  const set = new LockFreeSet({ key });
  const committed = [];
  for (let index = 0; index < 10_000_000; index++) {
    set.add(keyAt(index));
    if (index >= 1000) set.delete(keyAt(index - 1000));
    // Read from the buffer, since stats() would reclaim on the table's behalf.
    if (index % 1_000_000 === 999_999) committed.push(set.handle.arena.memory.byteLength);
  }
  expect(set.size).toBe(1000);
  expect(committed.at(-1)).toBeLessThanOrEqual(1.3 * committed[0]);
  expect(committed.at(-1)).toBeLessThan(2 ** 19);
});

test('a size that swings around a threshold does not resize back and forth', () => {
  const set = filled(100);
  const { capacity } = set.stats();
  let next = 100;
  while (set.stats().capacity === capacity) set.add(next++);
  const capacities = new Set();
  for (let swing = 0; swing < 20; swing++) {
    for (let key = 0; key < next / 3; key++) set.delete(key);
    capacities.add(set.stats().capacity);
    for (let key = 0; key < next / 3; key++) set.add(key);
    capacities.add(set.stats().capacity);
  }
  expect([...capacities]).toEqual([2 * capacity]);
});

test('each writer puts a shrink off by 256 of its own writes at most', () => {
  let left = 20_000;
  const set = filled(left);
  const late = LockFreeSet.attach(structuredClone(set.handle));
  late.delete(--left);
  while (left > 200) set.delete(--left);
  // This ends the last migration. The next shrink is not yet due.
  for (let pair = 0; pair < 200; pair++) set.add(-1).delete(-1);
  const { capacity } = set.stats();
  while (left > 0) late.delete(--left);
  expect(set.stats().capacity).toBe(capacity);
  for (let key = 0; key < 256 - 200; key++) late.add(key);
  expect(set.stats().capacity).toBe(capacity / 2);
});

test('no write pays for a whole migration, however large the table', () => {
  const map = new LockFreeMap({ key: 'int32', value: 'int32' });
  // Each bucket that moves is frozen with this call.
  const { or } = Atomics;
  let calls = 0;
  let most = 0;
  vi.stubGlobal(
    'Atomics',
    Object.create(Atomics, { or: { value: (words, at, bits) => ++calls && or(words, at, bits) } }),
  );
  try {
    for (let step = 0; step < 400_000; step++) {
      calls = 0;
      if (step < 200_000) map.set(step, step);
      else map.delete(step - 200_000);
      most = Math.max(most, calls);
    }
  } finally {
    vi.unstubAllGlobals();
  }
  expect(map.stats().capacity).toBeLessThan(100);
  expect(most).toBeGreaterThan(10);
  // The array of 262,144 buckets also takes one call for each 512 bytes that it claims.
  expect(most).toBeLessThan(2500);
});

test('reserved capacity outlasts deletes until the table has been filled', () => {
  const set = filled(100, { capacity: 50_000 });
  for (let key = 0; key < 100; key++) set.delete(key);
  expect(set.stats().capacity).toBeGreaterThanOrEqual(50_000);
  for (let key = 0; key < 50_000; key++) set.add(key);
  for (let key = 0; key < 49_900; key++) set.delete(key);
  expect(set.stats().capacity).toBeLessThan(1000);
});

test('iteration yields each key once, at every stage of a growth and of a shrink', () => {
  const set = filled(0, { seed: 1 });
  const check = (size) => {
    const keys = [...set];
    expect([keys.length, new Set(keys).size]).toEqual([size, size]);
  };
  for (let size = 1; size <= 450; size++) {
    set.add(size);
    check(size);
  }
  for (let size = 450; size > 0; size--) {
    set.delete(size);
    check(size - 1);
  }
});
