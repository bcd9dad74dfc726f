import { describe } from '@threadhash/shared-mem';
import { ADD, PUT, withoutNegativeZero } from '../engine/operation';
import { checkSameLength, forEachKey, listOf, type Many } from './bulk';
import type { MapHandle } from './handle';
import { ENTRIES, iterate, KEYS, VALUES } from './iteration';
import * as operations from './map-operations';
import type { Opened } from './open';
import { checkCallback, SharedCollection } from './shared-collection';
import type { Table } from './table';

/** What `increment` takes and gives in a map with values of type `V`. */
export type Numeric<V> = unknown extends V ? number | bigint : Extract<V, number | bigint>;

/** A Map in shared memory, of any algorithm. Values are copied in and out. */
export class SharedMap<K, V> extends SharedCollection<K, V> {
  readonly #opened: Opened;
  readonly #table: Table;

  /** @internal */
  constructor(opened: Opened) {
    super(opened);
    this.#opened = opened;
    this.#table = opened.table;
  }

  /** Post this to another thread, and pass it to `attach` there. */
  get handle(): MapHandle<K, V> {
    return this.#opened.handle as MapHandle<K, V>;
  }

  get [Symbol.toStringTag](): string {
    return this.constructor.name;
  }

  get(key: K): V | undefined {
    return operations.get(this.#table, key) as V | undefined;
  }

  set(key: K, value: V): this {
    operations.store(this.#table, PUT, key, value, false);
    return this;
  }

  /** Sets the value only if the key is absent. True if this call added it. */
  tryAdd(key: K, value: V): boolean {
    return !operations.store(this.#table, ADD, key, value, false);
  }

  /** Sets the value, and returns the one before. */
  swap(key: K, value: V): V | undefined {
    const table = this.#table;
    const found = operations.store(table, PUT, key, value, true);
    return found ? (operations.previousValue(table) as V) : undefined;
  }

  /** Deletes the key, and returns its value. */
  take(key: K): V | undefined {
    return operations.take(this.#table, key) as V | undefined;
  }

  getOrInsert(key: K, value: V): V {
    return operations.getOrInsert(this.#table, key, value) as V;
  }

  /** Threads that race may each run `compute`. All get the one value that was stored. */
  getOrInsertComputed(key: K, compute: (key: K) => V): V {
    const table = this.#table;
    checkCallback('getOrInsertComputed', compute);
    table.requireKey(key);
    if (table.find(true)) return operations.previousValue(table) as V;
    return this.getOrInsert(key, compute(withoutNegativeZero(key)));
  }

  /** Sets `next` only if the key is present with the value `expected`. */
  compareAndSet(key: K, expected: V, next: V): boolean {
    return operations.compareAndSet(this.#table, key, expected, next);
  }

  /** Deletes the key only if it is present with the value `expected`. */
  compareAndDelete(key: K, expected: V): boolean {
    return operations.compareAndDelete(this.#table, key, expected);
  }

  /** Replaces the value atomically, and returns the new one. `compute` may run more than once. */
  update(key: K, compute: (value: V | undefined, present: boolean) => V): V {
    checkCallback('update', compute);
    return operations.update(this.#table, key, compute as () => unknown) as V;
  }

  /** Adds atomically, starting from zero, and returns the new value. */
  increment(key: K, by: Numeric<V> | number = 1): Numeric<V> {
    return operations.increment(this.#table, key, by) as Numeric<V>;
  }

  getMany(keys: Many<K>): (V | undefined)[] {
    const table = this.#table;
    const list = listOf('keys', keys);
    const values: unknown[] = [];
    forEachKey(table, list, (index) => values.push(operations.get(table, list[index])));
    return values as (V | undefined)[];
  }

  setMany(entries: Many<readonly [K, V]>): this;
  setMany(keys: Many<K>, values: Many<V>): this;
  setMany(first: Many<unknown>, second?: Many<V>): this {
    const table = this.#table;
    const [keys, values] =
      second === undefined ? unzip(first) : [listOf('keys', first), listOf('values', second)];
    checkSameLength('values', values, keys.length);
    forEachKey(table, keys, (index) =>
      operations.store(table, PUT, keys[index], values[index], false),
    );
    return this;
  }

  /** `by` is one amount for all keys, or one for each. */
  incrementMany(keys: Many<K>, by: Numeric<V> | number | Many<Numeric<V> | number> = 1): this {
    const table = this.#table;
    const list = listOf('keys', keys);
    const amounts = typeof by === 'object' ? listOf<unknown>('by', by) : undefined;
    if (amounts !== undefined) checkSameLength('amounts', amounts, list.length);
    forEachKey(table, list, (index) => {
      operations.increment(table, list[index], amounts === undefined ? by : amounts[index]);
    });
    return this;
  }

  keys(): MapIterator<K> {
    return iterate(this.#table, KEYS) as MapIterator<K>;
  }

  values(): MapIterator<V> {
    return iterate(this.#table, VALUES) as MapIterator<V>;
  }

  entries(): MapIterator<[K, V]> {
    return iterate(this.#table, ENTRIES) as MapIterator<[K, V]>;
  }

  [Symbol.iterator](): MapIterator<[K, V]> {
    return this.entries();
  }
}

/** Reads each entry as it comes, since an iterator may yield the same array every time. */
function unzip(entries: Many<unknown>): [unknown[], unknown[]] {
  const keys: unknown[] = [];
  const values: unknown[] = [];
  const isIterable = typeof entries === 'object' && Symbol.iterator in Object(entries);
  for (const entry of isIterable
    ? (entries as unknown[])
    : Array.from(listOf('entries', entries))) {
    if (typeof entry !== 'object' || entry === null) {
      throw new TypeError(`An entry must be a [key, value] pair, but got ${describe(entry)}.`);
    }
    keys.push((entry as unknown[])[0]);
    values.push((entry as unknown[])[1]);
  }
  return [keys, values];
}
