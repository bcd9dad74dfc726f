/** Constructors, subclasses, and the names that a debugger shows. */
import { deepStrictEqual, equal, match, throws } from 'node:assert/strict';
import { extrasOf } from '../tables/load';
import { ascending, type Checks, INT32_MAP, STRING_MAP, sorted } from './context';

export const constructionChecks: Checks = {
  'a table is made from nothing, from options, or from an iterable'(context) {
    const { Set: TableSet, Map: TableMap, options } = context;
    equal(new TableSet().add('a').add(1n).size, 2);
    equal(new TableMap([[1, 'one']]).get(1), 'one');
    const set = new TableSet(new Set([1, 2]).values(), { ...options, key: 'int32' });
    deepStrictEqual(ascending(set), [1, 2]);
    throws(() => set.add('a'), TypeError);
    const map = new TableMap(new Map([['a', 'b']]), { ...options, ...STRING_MAP });
    deepStrictEqual([...new TableMap(map, options)], [['a', 'b']]);
  },

  "a constructor fills the table through a subclass's add or set"(context) {
    class Words extends context.Set {
      add(word: string): this {
        return super.add(word.toLowerCase());
      }
    }
    class Counts extends context.Map {
      set(word: string, count: number): this {
        return super.set(word.toLowerCase(), count);
      }
    }
    deepStrictEqual([...Reflect.construct(Words, [['A', 'a'], context.options])], ['a']);
    deepStrictEqual([...Reflect.construct(Counts, [[['A', 1]], context.options])], [['a', 1]]);
  },

  'a constructor refuses what is neither entries nor options, and says what it got'(context) {
    const mistakes: [unknown, RegExp][] = [
      [Promise.resolve([]), /promise/],
      [(async function* () {})(), /async iterable/],
      [new ArrayBuffer(8), /ArrayBuffer/],
      [new WeakMap(), /WeakMap/],
      [{ keys: 'int32' }, /keys/],
      [() => [], /function/],
      [7, /7/],
    ];
    for (const Class of [context.Set, context.Map]) {
      for (const [given, message] of mistakes) {
        throws(() => new Class(given), { name: 'TypeError', message });
        throws(() => new Class(given, context.options), TypeError);
        throws(() => new Class([], given), TypeError);
      }
    }
    throws(() => new context.Map(['ab'], context.options), /pair/);
  },

  'a constructor reads as it goes, and closes its input at the first bad element'(context) {
    const events: unknown[] = [];
    function* entries(): Generator<unknown> {
      try {
        for (const key of [1, 'bad', 3]) {
          events.push(`read ${key}`);
          yield [key, 0];
        }
      } finally {
        events.push('closed');
      }
    }
    class Logged extends context.Map {
      set(key: unknown, value: unknown): this {
        events.push(`set ${key}`);
        return super.set(key, value);
      }
    }
    const options = { ...context.options, ...INT32_MAP };
    throws(() => Reflect.construct(Logged, [entries(), options]), TypeError);
    deepStrictEqual(events, ['read 1', 'set 1', 'read bad', 'set bad', 'closed']);
  },

  "a constructor attaches to a handle, and sets up a subclass's fields"(context) {
    class Tagged extends context.Map {
      readonly tags = ['own'];
    }
    const extras = extrasOf(context.options);
    const map = context.newMap(INT32_MAP).set(1, 1);
    const tagged = Reflect.construct(Tagged, [structuredClone(map.handle), extras]);
    tagged.increment(1);
    deepStrictEqual([tagged.tags, map.get(1)], [['own'], 2]);

    const hash = (key: string): number => key.length;
    const set = context.newSet({ hash }).add('a');
    new context.Set(set.handle, { ...extras, hash }).add('b');
    deepStrictEqual(sorted(set), ['a', 'b']);
    throws(() => new context.Set(set.handle, extras), /hash/);
    throws(() => new context.Set(map.handle, extras), /handle of a set/);
  },

  "stack traces show the table's own name"(context) {
    const { name } = context.Map;
    const stackOf = (fail: () => unknown): string => {
      const limit = Error.stackTraceLimit;
      Error.stackTraceLimit = Infinity;
      try {
        fail();
        return 'Nothing was thrown.';
      } catch (error) {
        return String((error as Error).stack);
      } finally {
        Error.stackTraceLimit = limit;
      }
    };
    const calls: Record<string, () => unknown> = {
      [`new ${name}`]: () => context.newMap({ key: 'int33' }),
      [`${name}.set`]: () => context.newMap(INT32_MAP).set('a', 1),
    };
    for (const [frame, call] of Object.entries(calls)) match(stackOf(call), RegExp(`at ${frame} `));
  },
};
