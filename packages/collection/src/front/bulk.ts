/**
 * The bulk methods. Each reads its input as it goes, so when one throws, the keys before the one at
 * fault have taken effect.
 */
import type { NumericTypedArray } from '../data/types';
import type { Batch } from '../engine/engine';
import { ADD, DELETE, INCREMENT, LOOKUP, PUT } from '../engine/operation';
import { runBatch, runSteps, type Step } from './batch';
import {
  checkEntry,
  checkFlags,
  holdsEveryValue,
  isList,
  iterableOf,
  type KeyList,
  keyListOf,
  lengthError,
  storeExactly,
} from './many';
import * as operations from './map-operations';
import type { Table } from './table';

const PLACES = 'places in out';
const NO_KEYS: KeyList = [];

/** `keys` is undefined where they have to be read one by one. */
function batchOf(
  request: number,
  keys: KeyList = NO_KEYS,
  operand?: unknown,
  flags?: Batch['flags'],
  values?: Batch['values'],
): Batch {
  const count = keys.length;
  const out = flags ?? values;
  if (out !== undefined && out.length < count) throw lengthError(count, PLACES, out.length);
  return { request, keys, count, operand, flags, values, changed: 0 };
}

/** Goes through an iterable whose length is not known. Returns that length. */
function stream(keys: unknown, step: Step, out?: ArrayLike<unknown>): number {
  let index = 0;
  for (const key of iterableOf('keys', keys)) {
    if (index === out?.length) throw lengthError(`more than ${index}`, PLACES, index);
    step(key, index++);
  }
  return index;
}

export function hasMany(table: Table, keys: unknown, given: Uint8Array | undefined): Uint8Array {
  const list = keyListOf(table.schema.key, keys);
  checkFlags(given);
  const out = given ?? (list && new Uint8Array(list.length));
  const flags: Uint8Array | number[] = out ?? [];
  const step: Step = (key, index) => {
    flags[index] = +table.has(key);
  };
  if (list === undefined) stream(keys, step, out);
  else runBatch(table, batchOf(LOOKUP, list, undefined, out), step);
  return out ?? Uint8Array.from(flags);
}

export function addMany(table: Table, keys: unknown, out: Uint8Array | undefined): number {
  checkFlags(out);
  return putMany(table, ADD, keys, out);
}

export function deleteMany(table: Table, keys: unknown): number {
  return putMany(table, DELETE, keys, undefined);
}

function putMany(table: Table, request: number, keys: unknown, out: Batch['flags']): number {
  const list = keyListOf(table.schema.key, keys);
  const batch = batchOf(request, list, undefined, out);
  const present = request === ADD;
  const step: Step = (key, index) => {
    const changed = +(table.put(key, present) !== present);
    batch.changed += changed;
    if (out !== undefined) out[index] = changed;
  };
  if (list === undefined) stream(keys, step, out);
  else runBatch(table, batch, step);
  return batch.changed;
}

export function getMany(table: Table, keys: unknown): unknown[] {
  const list = keyListOf(table.schema.key, keys);
  const values: unknown[] = new Array(list?.length ?? 0).fill(undefined);
  const step: Step = (key, index) => {
    values[index] = operations.get(table, key);
  };
  if (list === undefined) stream(keys, step);
  else runBatch(table, batchOf(LOOKUP, list, undefined, undefined, values), step);
  return values;
}

export function getManyInto(table: Table, keys: unknown, out: NumericTypedArray): void {
  const list = keyListOf(table.schema.key, keys);
  // An engine stores values unchecked, so it gets the batch only if none can be changed on the way.
  const run = holdsEveryValue(out, table.op.value.type) ? runBatch : runSteps;
  const step: Step = (key, index) => {
    const value = operations.get(table, key);
    if (value !== undefined) storeExactly(out, index, value);
  };
  if (list === undefined) stream(keys, step, out);
  else run(table, batchOf(LOOKUP, list, undefined, undefined, out), step);
}

export function setEntries(table: Table, entries: unknown): void {
  for (const entry of iterableOf('entries', entries)) {
    checkEntry(entry);
    operations.put(table, PUT, entry[0], entry[1]);
  }
}

export function setMany(table: Table, keys: unknown, values: unknown): void {
  writePairs(table, PUT, keys, values, (key, value) => operations.put(table, PUT, key, value));
}

export function incrementMany(table: Table, keys: unknown, by: unknown): void {
  if (typeof by === 'object') {
    writePairs(table, INCREMENT, keys, by, (key, one) => operations.increment(table, key, one));
    return;
  }
  const list = keyListOf(table.schema.key, keys);
  const step: Step = (key) => operations.increment(table, key, by);
  if (list === undefined) stream(keys, step);
  else runBatch(table, batchOf(INCREMENT, list, by), step);
}

/** Calls `write` with each key and its own value or amount. */
function writePairs(
  table: Table,
  request: number,
  keys: unknown,
  operands: unknown,
  write: (key: unknown, operand: unknown) => void,
): void {
  const name = request === PUT ? 'values' : 'amounts';
  const list = keyListOf(table.schema.key, keys);
  if (list !== undefined && isList(operands)) {
    if (operands.length !== list.length) throw lengthError(list.length, name, operands.length);
    runBatch(table, batchOf(request, list, operands), (key, index) => write(key, operands[index]));
    return;
  }
  const iterator = iterableOf(request === PUT ? name : 'by', operands)[Symbol.iterator]();
  const step: Step = (key, index) => {
    const { done, value } = iterator.next();
    if (done) throw lengthError(list?.length ?? `more than ${index}`, name, index);
    write(key, value);
  };
  try {
    if (list !== undefined) runSteps(table, batchOf(request, list), step);
    const count = list?.length ?? stream(keys, step);
    if (!iterator.next().done) throw lengthError(count, name, `more than ${count}`);
  } catch (error) {
    iterator.return?.();
    throw error;
  }
}
