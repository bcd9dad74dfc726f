import { addMany } from './bulk';
import { markUnordered } from './equality';
import type { SetHandle } from './handle';
import { ENTRIES, iterate, KEYS } from './iteration';
import type { ManyKeys } from './many';
import type { Opened } from './open';
import type { SetLike } from './set-algebra';
import * as algebra from './set-algebra';
import { SharedCollection } from './shared-collection';
import type { Table } from './table';

/** A Set in shared memory, of any algorithm. */
export class SharedSet<K> extends SharedCollection<K, K> {
  readonly #opened: Opened;
  readonly #table: Table;

  static {
    markUnordered(SharedSet.prototype, 'set');
  }

  /** @internal */
  constructor(opened: Opened) {
    super(opened);
    this.#opened = opened;
    this.#table = opened.table;
  }

  /** Post this to another thread, and pass it to `attach` there. */
  get handle(): SetHandle<K> {
    return this.#opened.handle as SetHandle<K>;
  }

  get [Symbol.toStringTag](): string {
    return this.constructor.name;
  }

  add(key: K): this {
    this.#table.put(key, true);
    return this;
  }

  /** True if this call added the key. */
  tryAdd(key: K): boolean {
    return !this.#table.put(key, true);
  }

  /** Returns how many of the keys were new. `out` gets 1 for each that this call added, else 0. */
  addMany(keys: ManyKeys<K>, out?: Uint8Array): number {
    return addMany(this.#table, keys, out);
  }

  keys(): SetIterator<K> {
    return iterate(this.#table, KEYS) as SetIterator<K>;
  }

  values(): SetIterator<K> {
    return iterate(this.#table, KEYS) as SetIterator<K>;
  }

  entries(): SetIterator<[K, K]> {
    return iterate(this.#table, ENTRIES) as SetIterator<[K, K]>;
  }

  [Symbol.iterator](): SetIterator<K> {
    return iterate(this.#table, KEYS) as SetIterator<K>;
  }

  union<U>(other: SetLike<U>): Set<K | U> {
    return algebra.union(this.#table, other) as Set<K | U>;
  }

  intersection<U>(other: SetLike<U>): Set<K & U> {
    return algebra.intersection(this.#table, other) as Set<K & U>;
  }

  difference<U>(other: SetLike<U>): Set<K> {
    return algebra.difference(this.#table, other) as Set<K>;
  }

  symmetricDifference<U>(other: SetLike<U>): Set<K | U> {
    return algebra.symmetricDifference(this.#table, other) as Set<K | U>;
  }

  isSubsetOf(other: SetLike<unknown>): boolean {
    return algebra.isSubsetOf(this.#table, other);
  }

  isSupersetOf(other: SetLike<unknown>): boolean {
    return algebra.isSupersetOf(this.#table, other);
  }

  isDisjointFrom(other: SetLike<unknown>): boolean {
    return algebra.isDisjointFrom(this.#table, other);
  }
}
