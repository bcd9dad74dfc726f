/** What a user's own tests make of tables. */
import loose from 'node:assert';
import { deepStrictEqual, equal, notEqual, throws } from 'node:assert/strict';
import { expect as vitest } from 'vitest';
import { range } from '../random';
import type { Untyped } from '../tables/load';
import type { Checks, Context } from './context';

type Comparison = (actual: Untyped, expected: Untyped) => void;

async function comparisons(): Promise<Record<string, Comparison>> {
  const { expect: jest } = await import('expect');
  return {
    'assert.deepEqual': loose.deepEqual,
    'assert.deepStrictEqual': deepStrictEqual,
    "vitest's toEqual": (a, b) => vitest(a).toEqual(b),
    "vitest's toStrictEqual": (a, b) => vitest(a).toStrictEqual(b),
    "chai's eql": (a, b) => vitest(a).to.eql(b),
    "jest's toEqual": (a, b) => jest(a).toEqual(b),
    "jest's toStrictEqual": (a, b) => jest(a).toStrictEqual(b),
  };
}

/** A table, one with the same entries in another order, and some that differ. */
function familiesOf({ newMap, newSet }: Context): Untyped[][] {
  const keys = range(12).map(String);
  const set = (seed: number, held = keys): Untyped => {
    const table = newSet({ seed });
    table.addMany(held);
    return table;
  };
  const map = (seed: number, held = keys): Untyped =>
    newMap({ seed, value: 'json' }).setMany(held.map((key) => [key, { key }]));
  const [fewer, others] = [keys.slice(1), [...keys.slice(1), 'other']];
  return [
    [set(1), set(2), set(1, fewer), set(1, others), map(1)],
    [map(1), map(2), map(1, fewer), map(1, others), map(1).set('3', { key: 'other' })],
  ];
}

export const equalityChecks: Checks = {
  async 'tables are deeply equal just when their entries are'(context) {
    const families = familiesOf(context);
    for (const [name, compare] of Object.entries(await comparisons())) {
      for (const [table, same, ...different] of families) {
        notEqual(String([...table]), String([...same]), 'The orders should differ');
        compare({ table }, { table: same });
        for (const other of different) {
          throws(() => compare({ table }, { table: other }), Error, `${name} saw no difference`);
        }
      }
    }
  },

  async 'a failed comparison shows the entries, which JSON leaves out as for a Map'({ newMap }) {
    const { expect: jest } = await import('expect');
    const map = newMap().set('key', 'actual value');
    throws(() => jest(map).toEqual(newMap().set('key', 'other')), /actual value/);
    equal(JSON.stringify(map), JSON.stringify(new Map([['key', 'value']])));
  },
};
