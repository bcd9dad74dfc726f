import {
  type Arena,
  type BlockVisitor,
  checkNumber,
  type WatchedWorker,
} from '@threadhash/shared-mem';
import { writeSaved } from '../saving/writer';
import { deleteMany, hasMany } from './bulk';
import { checkCallback, type Synchronous } from './callbacks';
import { exposeEntries } from './equality';
import { type Inspect, type InspectOptions, render } from './inspect';
import { deleteIf, ENTRIES, iterate } from './iteration';
import { TableListing } from './listing';
import type { ManyKeys } from './many';
import type { Opened } from './open';
import { deleteAll } from './scan';
import type { Table } from './table';
import type { TableCore } from './table-core';

export interface TableStats {
  size: number;
  /** The entries that fit before the table next grows. */
  capacity: number;
  /** Live data, and removed data that is not yet reclaimed, in the table's whole arena. */
  bytesInUse: number;
  /** The length of the arena's buffer. */
  bytesCommitted: number;
  maxBytes: number;
}

let tableOf: (collection: SharedCollection<unknown, unknown>) => Table;

/** What sets and maps have in common. A set's values are its keys. */
export abstract class SharedCollection<K, V> {
  readonly #table: Table;

  static {
    tableOf = (collection) => collection.#table;
  }

  /** @internal */
  constructor(opened: Opened) {
    this.#table = opened.table;
    exposeEntries(this, new TableListing(opened.table));
  }

  /** Exact when no write is in flight. */
  get size(): number {
    return this.#table.size();
  }

  /** The memory that the table lives in. Other tables can share it. */
  get arena(): Arena {
    return this.#table.arena;
  }

  has(key: K): boolean {
    return this.#table.has(key);
  }

  /** 1 for each key that is present, and 0 for the others. */
  hasMany(keys: ManyKeys<K>, out?: Uint8Array): Uint8Array {
    return hasMany(this.#table, keys, out);
  }

  delete(key: K): boolean {
    return this.#table.put(key, false);
  }

  /** Returns how many of the keys this call deleted. */
  deleteMany(keys: ManyKeys<K>): number {
    return deleteMany(this.#table, keys);
  }

  /**
   * Deletes each entry for which `test` is true, unless its value has changed since `test` saw it.
   * Returns how many it deleted.
   */
  deleteIf<Then = never>(test: Synchronous<[value: V, key: K], unknown, Then>): number {
    checkCallback('deleteIf', test);
    return deleteIf(this.#table, test as () => unknown);
  }

  /** Removes every key that is present throughout the call, and frees its memory for reuse. */
  clear(): void {
    const table = this.#table;
    table.engine.clear(() => deleteAll(table));
  }

  forEach(callback: (value: V, key: K, table: this) => void, thisArg: unknown = undefined): void {
    checkCallback('forEach', callback);
    for (const [key, value] of iterate(this.#table, ENTRIES) as Iterable<[K, V]>) {
      callback.call(thisArg, value, key, this);
    }
  }

  /** Makes room for this many entries in all, so that adding them needs no resize. */
  reserve(entries: number): void {
    const table = this.#table;
    checkNumber('The count given to reserve', entries, 0, Number.MAX_SAFE_INTEGER);
    table.withRoom(() => table.engine.reserve(Math.ceil(entries)));
  }

  /** The table as chunks of bytes, for `load`. Each is made when it is asked for, as in iteration. */
  save(): IterableIterator<Uint8Array> {
    const table = this.#table;
    return writeSaved(table.engine, table.op, table.schema, table.size());
  }

  stats(): TableStats {
    const { engine, arena } = this.#table;
    const stats = { size: this.#table.size(), capacity: engine.capacity(), ...arena.stats() };
    // A thread that only watches the figures should not change them by pinning memory.
    arena.release();
    return stats;
  }

  /** Lets go of the memory that this thread pins. Call it before blocking for long. */
  release(): void {
    this.#table.arena.release();
  }

  /** Recovers all that a Node worker holds in the arena, once it has exited. */
  watch(worker: WatchedWorker): void {
    this.#table.arena.watch(worker);
  }

  /** Recovers all that a thread held, given its `threadId()`. Only once it has surely exited. */
  recover(id: number): void {
    this.#table.arena.recover(id);
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number,
    options: InspectOptions,
    inspect: Inspect,
  ): string {
    return render(this.constructor.name, new TableListing(this.#table), depth, options, inspect);
  }
}

/** For a package that adds calls of its own to its algorithm's tables. */
export const coreOf = (collection: SharedCollection<unknown, unknown>): TableCore =>
  tableOf(collection);

/** Visits every block that a table at rest can reach, for `auditHeap`. */
export function blocksOf(
  collection: SharedCollection<unknown, unknown>,
  visit: BlockVisitor,
): void {
  const { block, counter, engine, op } = tableOf(collection);
  visit(block);
  counter.forEachBlock(visit);
  engine.inspect(visit, (source, entry) => op.format.forEachBlob(source, entry, visit));
}
