/**
 * The commonest methods again, for an algorithm whose engine takes whole calls. V8 compiles a function
 * for all that has run through it, so the general ones grow too large to inline in a program that also
 * uses another algorithm. These see only direct calls.
 */
import { DECLINED, UNDECIDED } from '../engine/engine';
import { ADD, DELETE, PUT } from '../engine/operation';
import { getByEngine, incrementByEngine, store } from './map-operations';
import type { Opened } from './open';
import { type Numeric, SharedMap } from './shared-map';
import { SharedSet } from './shared-set';
import { BOOLEANS, type Table } from './table';

function has(table: Table, key: unknown): boolean {
  const answer = table.direct === undefined ? UNDECIDED : table.direct.has(key);
  return answer === UNDECIDED ? table.hasByEngine(key) : BOOLEANS[answer];
}

function write(table: Table, request: number, key: unknown, value: unknown): number {
  table.countWrite();
  return table.direct === undefined ? UNDECIDED : table.direct.write(request, key, value);
}

function put(table: Table, key: unknown, present: boolean): boolean {
  const answer = write(table, present ? ADD : DELETE, key, undefined);
  return answer === UNDECIDED ? table.putByEngine(key, present) : answer !== 0;
}

export class DirectSet<K> extends SharedSet<K> {
  readonly #table: Table;

  constructor(opened: Opened) {
    super(opened);
    this.#table = opened.table;
  }

  override has(key: K): boolean {
    return has(this.#table, key);
  }

  override add(key: K): this {
    put(this.#table, key, true);
    return this;
  }

  override tryAdd(key: K): boolean {
    return !put(this.#table, key, true);
  }

  override delete(key: K): boolean {
    return put(this.#table, key, false);
  }
}

export class DirectMap<K, V> extends SharedMap<K, V> {
  readonly #table: Table;

  constructor(opened: Opened) {
    super(opened);
    this.#table = opened.table;
  }

  override has(key: K): boolean {
    return has(this.#table, key);
  }

  override get(key: K): V | undefined {
    const table = this.#table;
    const value = table.direct === undefined ? DECLINED : table.direct.get(key);
    // The test of the type keeps V8 from calling out to compare.
    return (typeof value === 'symbol' ? getByEngine(table, key) : value) as V | undefined;
  }

  override set(key: K, value: V): this {
    const table = this.#table;
    if (write(table, PUT, key, value) === UNDECIDED) store(table, PUT, key, value, false);
    return this;
  }

  override delete(key: K): boolean {
    return put(this.#table, key, false);
  }

  override increment(key: K, by: Numeric<V> | number = 1): Numeric<V> {
    const table = this.#table;
    table.countWrite();
    return (table.direct?.increment(key, by) ?? incrementByEngine(table, key, by)) as Numeric<V>;
  }
}
