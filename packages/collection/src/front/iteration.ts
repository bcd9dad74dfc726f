/**
 * Iteration copies a batch of entries out of shared memory, and keeps only the engine's cursor. So
 * an iterator holds no pointer, may span `await`, and needs no closing.
 */
import { type Address, threadState } from '@threadhash/shared-mem';
import { type EntrySink, SCAN_END } from '../engine/engine';
import { DELETE } from '../engine/operation';
import { takePrevious } from './map-operations';
import { raise, type Table } from './table';

export const KEYS = 0;
export const VALUES = 1;
export const ENTRIES = 2;

const BATCH_ENTRIES = 16;

class Batch implements EntrySink {
  readonly hashes: number[] = [];
  readonly keys: unknown[] = [];
  readonly values: unknown[] = [];
  length = 0;
  private cursor = 0;

  constructor(
    private readonly table: Table,
    private readonly wantsValues: boolean,
  ) {}

  /** Replaces the entries with the next few. False when there are none. */
  advance(): boolean {
    this.length = 0;
    while (this.cursor !== SCAN_END && this.length < BATCH_ENTRIES) {
      this.cursor = this.table.engine.scan(this.cursor, this);
    }
    return this.length > 0;
  }

  add(source: Int32Array, entry: Address): void {
    const { op } = this.table;
    const index = this.length++;
    this.hashes[index] = source[entry];
    this.keys[index] = op.readKey(source, entry);
    if (this.wantsValues) this.values[index] = op.readValue(source, entry);
  }

  stageKey(index: number): void {
    this.table.op.setHashedKey(this.keys[index], this.hashes[index]);
  }
}

export function* iterate(table: Table, part: number): Generator<unknown, undefined> {
  const { key: keyType, value: valueType } = table.schema;
  const wantsValues = valueType !== undefined && part !== KEYS;
  const thread = threadState();
  const batch = new Batch(table, wantsValues);
  while (batch.advance()) {
    const writes = thread.writes;
    for (let index = 0; index < batch.length; index++) {
      if (thread.writes !== writes) {
        // This thread may have deleted or changed the entry since it was copied.
        batch.stageKey(index);
        if (!table.find(wantsValues)) continue;
        if (wantsValues) batch.values[index] = takePrevious(table);
      }
      if (wantsValues && part === VALUES) {
        yield raise(valueType, batch.values[index]);
        continue;
      }
      const key = raise(keyType, batch.keys[index]);
      if (part !== ENTRIES) yield key;
      else yield [key, wantsValues ? raise(valueType, batch.values[index]) : key];
    }
  }
}

/** Key by key, so that a thread killed on the way leaves a whole table, and its size right. */
export function deleteAll(table: Table): void {
  const batch = new Batch(table, false);
  while (batch.advance()) {
    for (let index = 0; index < batch.length; index++) {
      batch.stageKey(index);
      table.write(DELETE, false);
    }
  }
}
