import { afterEach, expect, test, vi } from 'vitest';
import { claim, claimed, MAY_GROW } from '../src/heap/heap';
import { Arena } from '../src/index';
import { ERA } from '../src/memory/offsets';

afterEach(() => {
  vi.restoreAllMocks();
});

const RMW = ['add', 'and', 'or', 'exchange', 'compareExchange'];

test('a search moves on from a granule that is free at one look and claimed at the next', () => {
  const { lease } = new Arena();
  lease.enter();
  const { words } = lease;
  const [{ bitmap, start }] = lease.regions;
  const contested = bitmap + (start >> 5) + 4;
  words.fill(-1, bitmap + (start >> 5), contested);
  let looks = 0;
  lease.words = new Proxy(words, {
    get(_, key) {
      if (key !== String(contested)) return words[key];
      if (++looks > 1000) throw new Error('The search is stuck.');
      return looks % 2 === 1 ? 0 : -1;
    },
  });
  for (const name of ['load', ...RMW]) {
    const original = Atomics[name];
    vi.spyOn(Atomics, name).mockImplementation((_, ...rest) => original(words, ...rest));
  }
  expect(claim(lease, lease.slot, 1, 1, MAY_GROW)).toBe(true);
  lease.words = words;
  expect(claimed.start).toBe(start + 5 * 32);
});

// A load, or a compare-and-swap that fails, makes nothing happen before another thread's reads.
test('a thread that grows the arena writes to the clock, even if another advances it first', () => {
  const { lease } = new Arena();
  lease.enter();
  let writes = 0;
  for (const name of RMW) {
    const original = Atomics[name];
    vi.spyOn(Atomics, name).mockImplementation((words, at, ...rest) => {
      if (at === ERA && name === 'compareExchange') words[ERA]++;
      else if (at === ERA) writes++;
      return original(words, at, ...rest);
    });
  }
  const before = lease.words.length;
  lease.allocate(before);
  expect(lease.words.length).toBeGreaterThan(before);
  expect(writes).toBeGreaterThan(0);
});
