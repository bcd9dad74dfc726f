/**
 * An iterator holds copies of a few entries and no pointer, so it may span `await` and needs no
 * closing. Like a Map's, it has no `return` method, and so goes on after a `break`.
 */
import { threadState } from '@threadhash/shared-mem';
import { COMPARE_AND_DELETE, DELETE } from '../engine/operation';
import { checkSettled } from './callbacks';
import { compareStored, raiseCopy, takePrevious } from './map-operations';
import { Scan } from './scan';
import { raise, type Table } from './table';

export const KEYS = 0;
export const VALUES = 1;
export const ENTRIES = 2;

const END = -1;

/** Goes through a scan's entries, leaving out those that this thread has since deleted. */
class Reader {
  readonly scan: Scan;
  private readonly thread = threadState();
  /** This thread's count of writes when the batch was copied. */
  private writes = 0;
  private index = 0;

  constructor(
    readonly table: Table,
    readonly wantsValues: boolean,
  ) {
    this.scan = new Scan(table, true, wantsValues);
  }

  /** The next entry's index in the scan, or END. */
  next(): number {
    const isFresh = this.index < this.scan.length && this.thread.writes === this.writes;
    return isFresh ? this.index++ : this.seek();
  }

  private seek(): number {
    const { scan, table, wantsValues } = this;
    for (; this.index < scan.length; this.index++) {
      // This thread may have deleted or changed the entry since it was copied.
      scan.stageKey(this.index);
      if (!table.find(wantsValues)) continue;
      if (wantsValues) scan.values[this.index] = takePrevious(table);
      return this.index++;
    }
    this.index = 0;
    this.writes = this.thread.writes;
    return scan.advance() ? this.index++ : END;
  }
}

class TableIterator {
  readonly #reader: Reader;
  readonly #part: number;

  static {
    // The prototype of all built-in iterators, which has the helpers where the runtime does.
    const builtIn = Object.getPrototypeOf(Object.getPrototypeOf([].values()));
    Object.setPrototypeOf(TableIterator.prototype, builtIn);
  }

  constructor(table: Table, part: number) {
    this.#reader = new Reader(table, table.schema.value !== undefined && part !== KEYS);
    this.#part = part;
  }

  get [Symbol.toStringTag](): string {
    return this.#reader.table.schema.value === undefined ? 'Set Iterator' : 'Map Iterator';
  }

  next(): IteratorResult<unknown, undefined> {
    const index = this.#reader.next();
    const done = index === END;
    // One literal for both outcomes, which V8 can then leave unallocated.
    return { value: done ? undefined : this.#itemAt(index), done } as IteratorResult<unknown>;
  }

  #itemAt(index: number): unknown {
    const { scan, table, wantsValues } = this.#reader;
    const part = this.#part;
    // Read first: the key's codec may advance this very iterator.
    const value = wantsValues ? scan.values[index] : undefined;
    if (wantsValues && part === VALUES) return raise(table.op.value.type, value);
    const key = raise(table.schema.key, scan.keys[index]);
    if (part !== ENTRIES) return key;
    return [key, wantsValues ? raise(table.op.value.type, value) : key];
  }
}

export function iterate(table: Table, part: number): IterableIterator<unknown> {
  table.idleIterator ??= new TableIterator(table, part);
  return new TableIterator(table, part) as unknown as IterableIterator<unknown>;
}

/** Compares stored forms, so a codec need not encode what it decoded to the same bytes. */
export function deleteIf(table: Table, test: (value: unknown, key: unknown) => unknown): number {
  const { key: keyType, value: valueType } = table.schema;
  const reader = new Reader(table, valueType !== undefined);
  const { scan } = reader;
  let deleted = 0;
  for (let index = reader.next(); index !== END; index = reader.next()) {
    const key = raiseCopy(keyType, scan.keys[index]);
    const stored = scan.values[index];
    const verdict = test(valueType === undefined ? key : raiseCopy(valueType, stored), key);
    checkSettled('deleteIf', verdict);
    if (!verdict) continue;
    scan.stageKey(index);
    const isDeleted =
      valueType === undefined
        ? table.write(DELETE, false)
        : compareStored(table, COMPARE_AND_DELETE, stored);
    if (isDeleted) deleted++;
  }
  return deleted;
}
