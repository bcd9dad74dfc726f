import { blocksOf, Operation } from '@threadhash/collection';
import { auditHeap, Board } from '@threadhash/shared-mem';
import { expect, test } from 'vitest';
import { Arena, WaitFreeMap } from '../dist/index.js';

const overflow = new RangeError('Maximum call stack size exceeded');
const KEYS = Array.from({ length: 3 }, (_, index) => `a key that needs a blob, ${index}`);
const OWNERS = [
  Atomics,
  Operation.prototype,
  Board.prototype,
  Object.getPrototypeOf(new Arena({ maxBytes: 2 ** 14 }).lease),
];

/** Runs `work` with the calls that `fails` picks failing on entry. Returns whether one did. */
function overflows(fails, work) {
  const methods = OWNERS.flatMap((owner) =>
    Object.getOwnPropertyNames(owner).map((name) => [owner, name, owner[name]]),
  );
  let calls = 0;
  for (const [owner, name, original] of methods) {
    owner[name] = function (...parts) {
      if (fails(++calls)) throw overflow;
      return original.apply(this, parts);
    };
  }
  try {
    work();
    return false;
  } catch (error) {
    if (error !== overflow) throw error;
    return true;
  } finally {
    for (const [owner, name, original] of methods) owner[name] = original;
  }
}

function churn(map, rounds) {
  for (let round = 0; round < rounds; round++) {
    const key = KEYS[(round >> 1) % KEYS.length];
    if (round % 3 === 2) map.delete(key);
    else map.set(key, `${key}: ${round}`);
  }
}

// A function that is yet to be compiled needs far more stack, so a lone call can fail as well.
test.each([
  ['one call', 4, (call, first) => call === first],
  ['one call', 0, (call, first) => call === first],
  ['every further call', 4, (call, first) => call >= first],
  ['every further call', 0, (call, first) => call >= first],
])('a stack overflow in %s corrupts nothing (fastPathAttempts: %i)', (_, attempts, fails) => {
  let first = 1;
  for (let overflowed = true; overflowed; first++) {
    const arena = new Arena({ maxBytes: 2 ** 16, tuning: { retireBatch: 2, poison: true } });
    const options = { key: 'string', value: 'string', seed: 1, arena, fastPathAttempts: attempts };
    const [map, neighbour] = [new WaitFreeMap(options), new WaitFreeMap(options)];
    churn(map, 5);
    map.release();
    overflowed = overflows(
      (call) => fails(call, first),
      () => churn(map, 4),
    );
    map.delete('absent');
    churn(neighbour, 6);
    churn(map, 12);
    const { faults } = auditHeap(arena, (visit) => {
      blocksOf(map, visit);
      blocksOf(neighbour, visit);
    });
    expect(faults, `call ${first}`).toEqual([]);
    expect([...map].sort(), `call ${first}`).toEqual(
      [...neighbour.keys()].sort().map((key) => [key, expect.stringContaining(key)]),
    );
    expect(Math.abs(map.size - [...map].length)).toBeLessThanOrEqual(1);
  }
  expect(first).toBeGreaterThan(50);
});
