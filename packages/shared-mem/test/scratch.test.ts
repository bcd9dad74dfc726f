import { afterEach, expect, test, vi } from 'vitest';
import { Arena, auditHeap, NULL, PAYLOAD } from '../src';

afterEach(() => vi.unstubAllGlobals());

test.each([
  [2 ** 14, 768],
  [1_000_000, 1952],
  [2 ** 30, 8192],
])('with maxBytes %i each slot has %i bytes of scratch space to itself', (maxBytes, bytes) => {
  const arena = new Arena({ backing: 'wasm', maxBytes });
  const leases = [arena.lease, new Arena(undefined, arena.lease.shared).lease];
  const blocks = leases.map((lease) => {
    lease.enter();
    return lease.allocate(PAYLOAD + 1);
  });
  leases.forEach(({ words, scratch, scratchWords }, index) => {
    expect([scratchWords * 4, scratch % 4]).toEqual([bytes, 0]);
    words.fill(~index, scratch, scratch + scratchWords);
  });
  leases.forEach(({ words, scratch, scratchWords }, index) => {
    expect(new Set(words.subarray(scratch, scratch + scratchWords))).toEqual(new Set([~index]));
  });
  const report = auditHeap(arena, (visit) => blocks.forEach(visit));
  expect(report).toMatchObject({ faults: [], leakedBytes: 0, miscountedBytes: 0 });
  expect(new Arena({ maxBytes }).lease.scratchWords).toBe(0);
});

test('an arena smaller than a WebAssembly page keeps to its maxBytes, and has a reserve', () => {
  const arena = new Arena({ backing: 'wasm', maxBytes: 20_000 });
  const { lease } = arena;
  lease.enter();
  for (let block = lease.allocate(64); block !== NULL; block = lease.tryAllocate(64)) {
    expect(lease.isInReserve(block)).toBe(false);
  }
  lease.useReserve = true;
  let block = lease.allocate(64);
  while (!lease.isInReserve(block)) block = lease.allocate(64);
  expect((block + 64) * 4).toBeLessThanOrEqual(20_000);
  expect(arena.stats()).toMatchObject({ maxBytes: 20_000, bytesCommitted: 20_000 });
});

test('without WebAssembly the error names the table that needs none', () => {
  vi.stubGlobal('WebAssembly', undefined);
  expect(() => new Arena({ backing: 'wasm' })).toThrow(/needs WebAssembly.*lf-hashset/);
});

test.each([new RangeError('could not allocate memory'), 'out of memory'])(
  'a WebAssembly memory that is refused with %s gives an error that says what to do',
  (refusal) => {
    function Memory() {
      throw refusal;
    }
    vi.stubGlobal('WebAssembly', { Memory });
    expect(() => new Arena({ backing: 'wasm' })).toThrow(/share one arena.*lf-hashset/);
  },
);
