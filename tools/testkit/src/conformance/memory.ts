import { deepStrictEqual, equal, fail, match, ok } from 'node:assert/strict';
import { Arena } from '@threadhash/shared-mem';
import { range } from '../random';
import { auditAtRest } from '../tables/heap';
import type { Untyped } from '../tables/load';
import { backingOf } from '../tables/load';
import { type Checks, type Context, INT32_MAP, STRING_MAP } from './context';

const SMALL = 1 << 20;

/** Adds until the table is full, and returns how many keys went in. */
function fillUp({ exports }: Context, add: (n: number) => unknown): number {
  for (let count = 0; count < SMALL; count++) {
    try {
      add(count);
    } catch (error) {
      if (!(error instanceof exports.OutOfMemoryError)) throw error;
      match((error as Error).message, /maxBytes/);
      return count;
    }
  }
  return fail('More keys than bytes went in');
}

const padded = (n: number): string => String(n).padEnd(200, '.');

function checkFullTable(context: Context, options: object, spell: (n: number) => unknown): void {
  // A table that never grows has long chains, and would take too long to fill.
  const maxBytes = context.subject.grows ? SMALL : SMALL / 4;
  const map = context.newMap({ ...options, maxBytes });
  const add = (n: number): unknown => map.set(spell(n), spell(n));
  const count = fillUp(context, add);
  ok(count > 100, `only ${count} keys fitted`);
  deepStrictEqual([map.size, map.has(spell(count))], [count, false]);
  ok(map.stats().bytesCommitted <= maxBytes);
  for (const n of range(count)) equal(map.get(spell(n)), spell(n));
  for (const n of range(count >> 1)) ok(map.delete(spell(n)));
  for (const n of range(count >> 4)) add(n);
  fillUp(context, add);
  map.clear();
  equal(map.size, 0);
  const again = fillUp(context, add);
  ok(again >= count / 2, `${count} keys fitted at first, but ${again} after clear`);
  auditAtRest([map]);
}

function churn(map: Untyped, rounds: number): void {
  for (const round of range(rounds)) {
    for (const n of range(50)) map.set(`key ${n}`, padded(round));
    for (const n of range(25)) map.delete(`key ${n}`);
  }
}

export const memoryChecks: Checks = {
  'a table full of strings says so, loses nothing, and makes room again': (context) =>
    checkFullTable(context, STRING_MAP, padded),

  'a table full of integers says so, loses nothing, and makes room again': (context) =>
    checkFullTable(context, INT32_MAP, Number),

  'a value larger than maxBytes is refused, and the old one stays'(context) {
    const map = context.newMap({ ...STRING_MAP, maxBytes: SMALL }).set('a', 'old');
    equal(
      fillUp(context, () => map.set('a', 'x'.repeat(2 * SMALL))),
      0,
    );
    deepStrictEqual([...map], [['a', 'old']]);
    auditAtRest([map]);
  },

  'churn reuses memory, even past an abandoned iterator'({ newMap }) {
    const map = newMap({ ...STRING_MAP, maxBytes: SMALL });
    churn(map, 1);
    const abandoned = map.entries();
    abandoned.next();
    churn(map, 400);
    equal(map.size, 25);
    auditAtRest([map]);
  },

  'clear gives its memory back for reuse'({ newMap }) {
    const map = newMap({ ...STRING_MAP, maxBytes: SMALL });
    for (const round of range(30)) {
      for (const n of range(400)) map.set(`${round} ${n}`, padded(n));
      map.clear();
    }
    equal(map.size, 0);
    auditAtRest([map]);
  },

  'tables that share an arena keep their own contents and sizes'(context) {
    const arena = new Arena({ maxBytes: 16 * SMALL, backing: backingOf(context) });
    const maps = range(40).map(() => context.newMap({ key: 'string', value: 'int32', arena }));
    for (const [index, map] of maps.entries()) for (const n of range(index)) map.set(`${n}`, index);
    maps[7].clear();
    for (const [index, map] of maps.entries()) {
      const expected = range(index === 7 ? 0 : index).map(() => index);
      deepStrictEqual([map.size, [...map.values()]], [expected.length, expected]);
    }
    auditAtRest(maps);
  },
};
