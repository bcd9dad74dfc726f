/** Bulk methods hash a batch of keys first, so that the engine can overlap their cache misses. */
import { describe } from '@threadhash/shared-mem';
import { isBytes } from '../data/blob';
import { UNDECIDED } from '../engine/engine';
import type { Table } from './table';

export type Many<T> = ArrayLike<T> | Iterable<T>;

/** About as many misses as a core keeps in flight. */
const BATCH_KEYS = 32;
const hashes = new Int32Array(BATCH_KEYS);
const answers = new Int32Array(BATCH_KEYS);

export function listOf<T>(name: string, items: Many<T>): ArrayLike<T> {
  if (typeof items === 'object' && items !== null) {
    if (typeof (items as ArrayLike<T>).length === 'number') return items as ArrayLike<T>;
    if (Symbol.iterator in items) return Array.from(items);
  }
  throw new TypeError(`${name} must be an array or other iterable, but got ${describe(items)}.`);
}

export function checkSameLength(name: string, items: ArrayLike<unknown>, keys: number): void {
  if (items.length !== keys) {
    throw new RangeError(`There are ${keys} keys, but ${items.length} ${name}.`);
  }
}

/** Fills `hashes`. False if any key is outside the type. */
function hashBatch({ op }: Table, keys: ArrayLike<unknown>, start: number, end: number): boolean {
  let allValid = true;
  for (let index = start; index < end; index++) {
    if (!op.setKey(keys[index])) allValid = false;
    hashes[index - start] = op.hash;
  }
  return allValid;
}

/** Calls `visit` for each index of `keys`. */
export function forEachKey(
  table: Table,
  keys: ArrayLike<unknown>,
  visit: (index: number) => void,
): void {
  const { engine } = table;
  // Keys that need a blob cost more to hash twice than their first miss does.
  const prefetches = engine.prefetch !== undefined && table.hasPlainKeys && !table.op.key.boxed;
  for (let start = 0; start < keys.length; start += BATCH_KEYS) {
    const end = Math.min(start + BATCH_KEYS, keys.length);
    if (prefetches) {
      hashBatch(table, keys, start, end);
      engine.prefetch?.(hashes, end - start);
    }
    for (let index = start; index < end; index++) visit(index);
  }
}

export function hasMany(
  table: Table,
  many: Many<unknown>,
  given: Uint8Array | undefined,
): Uint8Array {
  const keys = listOf('keys', many);
  if (given !== undefined && !isBytes(given)) {
    throw new TypeError(`out must be a Uint8Array, but got ${describe(given)}.`);
  }
  const out = given ?? new Uint8Array(keys.length);
  if (out.length < keys.length) checkSameLength('places in out', out, keys.length);
  const findOne = (index: number): void => {
    out[index] = Number(table.has(keys[index]));
  };
  if (table.shortcut?.hasMany === undefined) {
    forEachKey(table, keys, findOne);
    return out;
  }
  for (let start = 0; start < keys.length; start += BATCH_KEYS) {
    const count = Math.min(BATCH_KEYS, keys.length - start);
    const answered =
      hashBatch(table, keys, start, start + count) &&
      table.shortcut.hasMany(hashes, count, answers);
    for (let index = 0; index < count; index++) {
      if (answered && answers[index] !== UNDECIDED) out[start + index] = +(answers[index] !== 0);
      else findOne(start + index);
    }
  }
  return out;
}
