/**
 * Copies a table's entries out of shared memory, a few at a time, and keeps only the engine's cursor.
 *
 * Where the cursor is a hash, a scan starts at the table's `startWord` and wraps round:
 *
 *   0 ── second leg ──▶ start ── first leg ──▶ 2^32
 *
 * A scan that finds nothing in its first steps moves the start past them. That changes no order in a
 * table at rest. It keeps "delete the first key" from crossing an ever longer gap, and from crowding
 * the remaining keys into the highest hashes.
 */
import { type Address, NULL } from '@threadhash/shared-mem';
import { type EntrySink, SCAN_END } from '../engine/engine';
import { DELETE } from '../engine/operation';
import type { Table } from './table';

const HASHES = 2 ** 32;
/** Not a small integer, as cursors need not be: the first large one would change a scan's shape. */
const NOT_STARTED = -Infinity;

/** Batches begin with one step, for a caller who wants only the first key, and grow to this. */
const BATCH_ENTRIES = 64;

/** Keeps the entries' keys or values, lowered, or only counts them. */
export class Scan implements EntrySink {
  readonly keys: unknown[] = [];
  readonly values: unknown[] = [];
  /** The entries in the batch. Those of a step that threw are not among them. */
  length = 0;
  wanted = 1;
  private readonly hashes: number[] = [];
  private copied = 0;
  private cursor = NOT_STARTED;
  private start = NOT_STARTED;
  /** The hash at which this leg ends. */
  private end = HASHES;

  constructor(
    private readonly table: Table,
    private readonly wantsKeys: boolean,
    private readonly wantsValues: boolean,
  ) {}

  /** Replaces the batch with the next one. False when there are no more entries. */
  advance(): boolean {
    this.length = 0;
    this.copied = 0;
    if (this.cursor === NOT_STARTED) this.begin();
    while (this.cursor !== SCAN_END && this.length < this.wanted) this.step();
    if (this.wanted < BATCH_ENTRIES) this.wanted *= 2;
    return this.length > 0;
  }

  add(source: Int32Array, entry: Address): void {
    const hash = source[entry];
    // After a shrink, the last step of the second leg can reach into the first.
    if (hash >>> 0 >= this.end) return;
    const index = this.copied++;
    if (!this.wantsKeys) return;
    const { op } = this.table;
    this.hashes[index] = hash;
    this.keys[index] = op.readKey(source, entry);
    if (this.wantsValues) this.values[index] = op.readValue(source, entry);
  }

  /** Stages a key as it is stored, so that no codec or hash of the user's runs again. */
  stageKey(index: number): void {
    this.table.op.setHashedKey(this.keys[index], this.hashes[index]);
  }

  private begin(): void {
    const { lease, startWord } = this.table;
    this.start = startWord === NULL ? 0 : Atomics.load(lease.words, startWord) >>> 0;
    this.cursor = this.start;
    let first = this.start;
    while (this.cursor !== SCAN_END && this.length === 0) {
      first = this.cursor;
      this.step();
    }
    if (startWord !== NULL && this.length > 0 && first !== this.start) {
      Atomics.compareExchange(lease.words, startWord, this.start, first);
    }
  }

  private step(): void {
    const next = this.table.engine.scan(this.cursor, this);
    this.length = this.copied;
    if (this.end !== HASHES) {
      this.cursor = next >= this.end ? SCAN_END : next;
    } else if (next === SCAN_END && this.start !== 0) {
      this.cursor = 0;
      this.end = this.start;
    } else {
      this.cursor = next;
    }
  }
}

/** Key by key, so that a thread killed on the way leaves a whole table, and its size right. */
export function deleteAll(table: Table): void {
  const scan = new Scan(table, true, false);
  while (scan.advance()) {
    for (let index = 0; index < scan.length; index++) {
      scan.stageKey(index);
      table.write(DELETE, false);
    }
  }
}

/** Counts entries, and stops soon after `limit`. Unlike `size`, it is right after a kill. */
export function countUpTo(table: Table, limit: number): number {
  const scan = new Scan(table, false, false);
  let count = 0;
  while (count < limit && scan.advance()) count += scan.length;
  return count;
}
