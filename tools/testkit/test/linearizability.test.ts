import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { findBrokenPromise, findViolation, ILLEGAL } from '../dist/index.js';

const strings = {
  initial: () => '',
  step(state, { f, value }) {
    if (f === 'get') return value === state ? state : ILLEGAL;
    return f === 'put' ? value : state + value;
  },
  describe: ({ f, value }) => `${f} "${value}"`,
};

const op = (f, value, start, end) => ({ thread: 0, key: 'k', action: { f, value }, start, end });

test('a stale read is named in a short counterexample, however long the history', () => {
  const history = Array.from({ length: 50_000 }, (_, n) => op('put', `${n}`, 2 * n, 2 * n + 1));
  expect(findViolation(strings, history)).toBeUndefined();
  const violation = findViolation(strings, [...history, op('get', '7', 100.5, 100.6)]);
  expect(violation).toContain('get "7"');
  expect(violation.split('\n').length).toBeLessThan(12);
});

test('a pending write takes effect once, at any later time, or never', () => {
  const reads = (...values) => [
    op('append', 'a', 1, Infinity),
    ...values.map((value, n) => op('get', value, 2 * n + 2, 2 * n + 3)),
  ];
  for (const legal of [
    ['', ''],
    ['', 'a'],
    ['a', 'a'],
  ])
    expect(findViolation(strings, reads(...legal))).toBeUndefined();
  for (const illegal of [
    ['a', ''],
    ['a', 'aa'],
  ])
    expect(findViolation(strings, reads(...illegal))).toBeDefined();
  expect(findViolation(strings, [op('get', 'a', 0, 0.5), ...reads()])).toBeDefined();
});

function hasLegalOrder(rest, state = '') {
  if (rest.every(({ end }) => end === Infinity)) return true;
  return rest.some((first) => {
    if (rest.some(({ end }) => end < first.start)) return false;
    const others = rest.filter((other) => other !== first);
    const next = strings.step(state, first.action);
    return (
      (next !== ILLEGAL && hasLegalOrder(others, next)) ||
      (first.optional && hasLegalOrder(others, state))
    );
  });
}

test('the verdict is that of trying every order', () => {
  const operation = fc
    .tuple(
      fc.constantFrom('get', 'put', 'append'),
      fc.constantFrom('', 'a', 'b', 'ab'),
      fc.nat(8),
      fc.constantFrom(0, 1, 2, 5, Infinity),
      fc.nat(5),
    )
    .map(([f, value, start, length, dice]) => ({
      ...op(f, value, start, start + length),
      optional: dice === 0,
    }));
  const verdicts = new Set();
  const property = fc.property(fc.array(operation, { minLength: 1, maxLength: 7 }), (history) => {
    const legal = hasLegalOrder(history);
    verdicts.add(legal);
    expect(findViolation(strings, history) === undefined).toBe(legal);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  expect(verdicts.size).toBe(2);
});

test.each([
  ['a key that iteration misses', ['entries'], [], /not linearizable/],
  [
    'a key that iteration repeats',
    ['entries'],
    [
      [0, 5],
      [0, 5],
    ],
    /yielded twice/,
  ],
  [
    'a key that nobody added',
    ['entries'],
    [
      [0, 5],
      [1, 5],
    ],
    /not linearizable/,
  ],
  ['a key that outlives clear', ['clear'], undefined, /not linearizable/],
  ['a negative size', ['size'], -1, /size was -1/],
])('%s breaks a promise', (_, call, result, message) => {
  const after = { thread: 0, call: ['get', 0], start: 3, end: 4, result: 5 };
  const contents = new Map([[0, 5]]);
  expect(findBrokenPromise(contents, [after], false)).toBeUndefined();
  expect(
    findBrokenPromise(contents, [{ thread: 0, call, start: 1, end: 2, result }, after], false),
  ).toMatch(message);
});

// The key/value histories of Anish Athalye's Porcupine, which are not part of this repository.
const folder =
  process.env.THREADHASH_HISTORIES ??
  fileURLToPath(new URL('../../../../shared/histories', import.meta.url));

function readHistory(name) {
  const open = new Map();
  const history = [];
  const events = /:process (\d+), :type :(\w+), :f :(\w+), :key "(.*)", :value (?:nil|"(.*)")/g;
  for (const event of readFileSync(join(folder, `${name}.txt`), 'utf8').matchAll(events)) {
    const [, thread, type, f, key, value] = event;
    if (type === 'invoke') open.set(thread, event.index);
    else
      history.push({
        thread,
        key,
        action: { f, value },
        start: open.get(thread),
        end: event.index,
      });
  }
  return history;
}

describe.skipIf(!existsSync(folder))(
  "Porcupine's histories (skipped unless THREADHASH_HISTORIES names their folder)",
  () => {
    test.each(['c01', 'c10', 'c50'])('%s-ok is linearizable, and its bad twin is not', (name) => {
      const good = readHistory(`${name}-ok`);
      expect(good.length).toBeGreaterThan(50);
      expect(findViolation(strings, good)).toBeUndefined();
      expect(findViolation(strings, readHistory(`${name}-bad`))).toMatch(/not linearizable/);
    });
  },
);
