/** Puts one block of a saved table into a table that no other thread knows of yet. */
import { OutOfMemoryError } from '@threadhash/shared-mem';
import { typeErrorFor } from '../data/data-type';
import { Slices } from '../data/slices';
import type { Batch, DirectCalls } from '../engine/engine';
import { PUT } from '../engine/operation';
import { notUtf8 } from '../saving/errors';
import { OCTETS, UTF8 } from '../saving/format';
import { type Column, itemAt, itemsOf } from '../saving/read-block';
import { addMany, setMany } from './bulk';
import type { KeyList } from './many';
import { raiseCopy } from './map-operations';
import type { Table } from './table';

const isSliced = ({ form }: Column): boolean => form === UTF8 || form === OCTETS;
const listOf = (column: Column): KeyList => (isSliced(column) ? column.data : itemsOf(column));

/** A value goes in as it was encoded, so no codec runs, and a slice makes no string. */
function stageValue({ op }: Table, values: KeyList, index: number): void {
  if (values instanceof Slices) {
    if (!op.value.stageSlice(values.bytes, values.starts[index], values.ends[index]))
      throw notUtf8();
  } else if (!op.value.stage(values[index])) {
    throw typeErrorFor('A value', op.value.type, values[index]);
  }
}

function storeOne(table: Table, key: unknown, values: KeyList, index: number): void {
  table.requireKey(key);
  stageValue(table, values, index);
  table.write(PUT, false);
}

/** Keys are decoded, since a user's hash needs them so. */
function storeEach(table: Table, keyColumn: Column, values: KeyList): void {
  const keys = itemsOf(keyColumn);
  for (let index = 0; index < keys.length; index++) {
    const key = raiseCopy(table.schema.key, keys[index]);
    if (table.schema.value === undefined) table.put(key, true);
    else storeOne(table, key, values, index);
  }
}

function freeAll({ lease, op }: Table, references: Int32Array): void {
  lease.enter();
  for (const reference of references) {
    op.value.stageReference(reference);
    op.value.unbox();
  }
  op.value.disown();
}

/** A blob for each value. Undefined if there is no room for them all. */
function boxAll(table: Table, values: KeyList): Int32Array | undefined {
  const { value } = table.op;
  const references = new Int32Array(values.length);
  let index = 0;
  table.lease.enter();
  try {
    for (; index < references.length; index++) {
      stageValue(table, values, index);
      value.box();
      references[index] = value.reference;
    }
    value.disown();
    return references;
  } catch (error) {
    freeAll(table, references.subarray(0, index));
    if (error instanceof OutOfMemoryError) return undefined;
    throw error;
  }
}

/** Makes the values' blobs first, so that the engine can take the whole block. False if it did not. */
function storeBoxed(
  table: Table,
  direct: DirectCalls,
  keyColumn: Column,
  values: KeyList,
): boolean {
  const keys = listOf(keyColumn);
  const references = boxAll(table, values);
  if (references === undefined) return false;
  const single = (index: number): void => {
    freeAll(table, references.subarray(index, index + 1));
    try {
      const key = keys instanceof Slices ? itemAt(keyColumn.form, keys, index) : keys[index];
      storeOne(table, key, values, index);
    } catch (error) {
      freeAll(table, references.subarray(index + 1));
      throw error;
    }
  };
  const batch: Batch = {
    request: PUT,
    keys,
    count: keys.length,
    operand: references,
    isEncoded: true,
    flags: undefined,
    values: undefined,
    changed: 0,
  };
  if (direct.runBatch(batch, single)) return true;
  freeAll(table, references);
  return false;
}

function storeInBulk(table: Table, keys: Column, values: Column): void {
  try {
    if (table.schema.value === undefined) addMany(table, listOf(keys), undefined);
    else setMany(table, listOf(keys), itemsOf(values));
  } catch (error) {
    // No user code ran, and all else was checked: the keys' UTF-8 is left to the table.
    throw error instanceof TypeError ? notUtf8() : error;
  }
}

export function storeBlock(table: Table, keys: Column, values: Column): void {
  const { hasPlainKeys, schema, engine } = table;
  const isBoxed = schema.value !== undefined && table.op.value.boxed;
  const direct = hasPlainKeys && isBoxed ? (table.direct ?? engine.direct?.()) : undefined;
  if (direct?.takesEncoded && storeBoxed(table, direct, keys, listOf(values))) return;
  if (hasPlainKeys && schema.value?.lower === undefined) storeInBulk(table, keys, values);
  else storeEach(table, keys, isBoxed ? listOf(values) : itemsOf(values));
}
