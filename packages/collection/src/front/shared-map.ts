import type { NumericTypedArray } from '../data/types';
import { ADD, PUT } from '../engine/operation';
import * as bulk from './bulk';
import { checkCallback, type Synchronous } from './callbacks';
import { markUnordered } from './equality';
import type { MapHandle } from './handle';
import { ENTRIES, iterate, KEYS, VALUES } from './iteration';
import type { Many, ManyKeys } from './many';
import * as operations from './map-operations';
import type { Opened } from './open';
import { SharedCollection } from './shared-collection';
import type { Table } from './table';

/** What `increment` takes and gives in a map with values of type `V`. */
export type Numeric<V> = unknown extends V ? number | bigint : Extract<V, number | bigint>;

/** A Map in shared memory, of any algorithm. Values are copied in and out. */
export class SharedMap<K, V> extends SharedCollection<K, V> {
  readonly #opened: Opened;
  readonly #table: Table;

  static {
    markUnordered(SharedMap.prototype, 'map');
  }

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
    operations.put(this.#table, PUT, key, value);
    return this;
  }

  /** Sets the value only if the key is absent. True if this call added it. */
  tryAdd(key: K, value: V): boolean {
    return !operations.put(this.#table, ADD, key, value);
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
  getOrInsertComputed<Then = never>(key: K, compute: Synchronous<[key: K], V, Then>): V {
    checkCallback('getOrInsertComputed', compute);
    return operations.getOrInsertComputed(this.#table, key, compute as () => unknown) as V;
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
  update<Then = never>(
    key: K,
    compute: Synchronous<[value: V | undefined, present: boolean], V, Then>,
  ): V {
    checkCallback('update', compute);
    return operations.update(this.#table, 'update', key, compute as () => unknown) as V;
  }

  /** As `update`, but a result of `undefined` deletes the key, or leaves it absent. */
  compute<Then = never>(
    key: K,
    compute: Synchronous<[value: V | undefined, present: boolean], V | undefined, Then>,
  ): V | undefined {
    checkCallback('compute', compute);
    return operations.update(this.#table, 'compute', key, compute as () => unknown) as
      | V
      | undefined;
  }

  /** Adds atomically, starting from zero, and returns the new value. */
  increment(key: K, by: Numeric<V> | number = 1): Numeric<V> {
    return operations.increment(this.#table, key, by) as Numeric<V>;
  }

  /** The value of each key, or undefined where it is absent. */
  getMany(keys: ManyKeys<K>): (V | undefined)[];
  /** Puts the values in `out`, and returns it. An absent key's place is left as it was. */
  getMany<Out extends NumericTypedArray>(keys: ManyKeys<K>, out: Out): Out;
  getMany(keys: ManyKeys<K>, out?: NumericTypedArray): unknown {
    if (out === undefined) return bulk.getMany(this.#table, keys);
    bulk.getManyInto(this.#table, keys, out);
    return out;
  }

  setMany(entries: Many<readonly [K, V]>): this;
  setMany(keys: ManyKeys<K>, values: Many<V>): this;
  setMany(first: unknown, second?: Many<V>): this {
    if (second === undefined) bulk.setEntries(this.#table, first);
    else bulk.setMany(this.#table, first, second);
    return this;
  }

  /** `by` is one amount for all keys, or one for each. */
  incrementMany(keys: ManyKeys<K>, by: Numeric<V> | number | Many<Numeric<V> | number> = 1): this {
    bulk.incrementMany(this.#table, keys, by);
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
    return iterate(this.#table, ENTRIES) as MapIterator<[K, V]>;
  }
}
