/** Deletes entries by the hash of their key, for a caller that has no room to keep the keys. */
import { DELETE, type TableCore, typeErrorFor } from '@threadhash/collection';
import { checkInteger } from '@threadhash/shared-mem';
import type { Keys } from '../data/keys';
import type { FlatMap } from '../set-and-map';
import { viewedTable } from './viewed-table';

const LEAST_HASH = -(2 ** 31);
const GREATEST_HASH = 2 ** 32 - 1;

/** A view of a `FlatMap` whose values are of type 'string' or 'bytes'. */
export class HashView<K, V extends string | Uint8Array> {
  readonly #table: TableCore;

  constructor(map: FlatMap<K, V>) {
    this.#table = viewedTable('HashView', map);
  }

  /** A signed 32-bit integer, which is the same in every thread for the life of this map. */
  hashOf(key: K): number {
    this.#table.requireKey(key);
    return this.#table.op.hash | 0;
  }

  /**
   * Atomically deletes one entry whose key has the hash and whose value starts with `prefix`. Keys can
   * share a hash, so the prefix must tell their entries apart. Returns whether there was one.
   */
  delete(hash: number, prefix: V): boolean {
    const table = this.#table;
    const { expected } = table.op;
    checkInteger('hash', hash, LEAST_HASH, GREATEST_HASH);
    if (!expected.stage(prefix)) throw typeErrorFor('A prefix', expected.type, prefix);
    (table.engine.keys as Keys).stageAnyWith(hash | 0);
    return table.write(DELETE, false);
  }
}
