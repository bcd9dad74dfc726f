import { BYTES, FIXED_BYTES } from '../data/kinds';
import { addMany } from './bulk';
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
    return this.keys();
  }

  entries(): SetIterator<[K, K]> {
    return iterate(this.#table, ENTRIES) as SetIterator<[K, K]>;
  }

  [Symbol.iterator](): SetIterator<K> {
    return this.keys();
  }

  union<U>(other: SetLike<U>): Set<K | U> {
    return algebra.union<K | U>(this, other, this.#comparesByContent());
  }

  intersection<U>(other: SetLike<U>): Set<K & U> {
    return algebra.intersection<unknown>(this, other) as Set<K & U>;
  }

  difference<U>(other: SetLike<U>): Set<K> {
    return algebra.difference<unknown>(this, other, this.#comparesByContent()) as Set<K>;
  }

  symmetricDifference<U>(other: SetLike<U>): Set<K | U> {
    return algebra.symmetricDifference<K | U>(this, other, this.#comparesByContent());
  }

  isSubsetOf(other: SetLike<unknown>): boolean {
    return algebra.isSubsetOf<unknown>(this, other);
  }

  isSupersetOf(other: SetLike<unknown>): boolean {
    return algebra.isSupersetOf<unknown>(this, other);
  }

  isDisjointFrom(other: SetLike<unknown>): boolean {
    return algebra.isDisjointFrom<unknown>(this, other);
  }

  #comparesByContent(): boolean {
    const { kind } = this.#table.schema.key;
    return kind === BYTES || kind === FIXED_BYTES;
  }
}
