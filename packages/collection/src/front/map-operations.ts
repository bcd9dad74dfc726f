/** The operations of a map, on untyped keys and values. */
import { describe } from '@threadhash/shared-mem';
import { isBytes } from '../data/blob';
import { type DataType, typeErrorFor } from '../data/data-type';
import { INT32, INT64, NUMBER, PRIMITIVE, STRING, UINT32, UINT64 } from '../data/kinds';
import { DECLINED, UNDECIDED } from '../engine/engine';
import {
  ADD,
  COMPARE_AND_DELETE,
  COMPARE_AND_SET,
  DELETE,
  INCREMENT,
  withoutNegativeZero,
} from '../engine/operation';
import { checkSettled } from './callbacks';
import { lower, raise, type Table } from './table';

const valueType = (table: Table): DataType => table.op.value.type;

/** Takes the value out of the operation, which would otherwise keep a large one alive. */
export function takePrevious({ op }: Table): unknown {
  const stored = op.previous;
  op.previous = undefined;
  op.value.decoded.forget();
  return stored;
}

export function previousValue(table: Table): unknown {
  return raise(valueType(table), takePrevious(table));
}

function stageValue(table: Table, stored: unknown): void {
  if (!table.op.value.stage(stored)) throw typeErrorFor('A value', valueType(table), stored);
}

function stageLowered(table: Table, key: unknown, stored: unknown): void {
  table.requireKey(key);
  stageValue(table, stored);
}

function stageEntry(table: Table, key: unknown, value: unknown): void {
  stageLowered(table, key, lower(valueType(table), value));
}

/** As `raise`, but the user's code gets bytes of its own, which it may keep or change. */
export function raiseCopy(type: DataType, stored: unknown): unknown {
  return raise(type, isBytes(stored) ? new Uint8Array(stored) : stored);
}

function hasValueCodec(table: Table): boolean {
  const { raise, kind } = valueType(table);
  return raise !== undefined && kind !== STRING;
}

/** A codec decodes before the write, so that one that throws changes nothing. No other type throws. */
function decodeEarly(table: Table, stored: unknown): unknown {
  if (!hasValueCodec(table)) return undefined;
  // Refuses an encoding of the wrong size before the codec is given it.
  stageValue(table, stored);
  return raiseCopy(valueType(table), stored);
}

/** What `get` would give for a lowered value that has been written. */
function asRead(table: Table, stored: unknown, decodedEarly: unknown): unknown {
  if (hasValueCodec(table)) return decodedEarly;
  const type = valueType(table);
  return type.kind === INT32 || type.kind === UINT32
    ? withoutNegativeZero(stored)
    : raiseCopy(type, stored);
}

/** Passes on a callback's result. The 'json' type refuses promises itself, at any depth. */
function settled(table: Table, method: string, result: unknown): unknown {
  if (typeof result === 'object' && valueType(table).name !== 'json') checkSettled(method, result);
  return result;
}

function stageExpected({ op }: Table, stored: unknown, zerosAreEqual: boolean): boolean {
  op.expectsZero = zerosAreEqual && typeof stored === 'number' && stored === 0;
  return op.expected.stage(stored);
}

export function get(table: Table, key: unknown): unknown {
  const { direct } = table;
  if (direct !== undefined) {
    const value = direct.get(key);
    // The test of the type keeps V8 from calling out to compare.
    if (typeof value !== 'symbol' || value !== DECLINED) return value;
  }
  return getByEngine(table, key);
}

export function getByEngine(table: Table, key: unknown): unknown {
  return table.setKey(key) && table.find(true) ? previousValue(table) : undefined;
}

/** ADD or PUT. Returns whether the key was present. */
export function put(table: Table, request: number, key: unknown, value: unknown): boolean {
  const { direct } = table;
  if (direct !== undefined) {
    table.countWrite();
    const answer = direct.write(request, key, value);
    if (answer !== UNDECIDED) return answer !== 0;
  }
  return store(table, request, key, value, false);
}

/** As `put`, but always through the operation, which can keep the previous value. */
export function store(
  table: Table,
  request: number,
  key: unknown,
  value: unknown,
  wantsValue: boolean,
): boolean {
  stageEntry(table, key, value);
  return table.write(request, wantsValue);
}

export function take(table: Table, key: unknown): unknown {
  return table.setKey(key) && table.write(DELETE, true) ? previousValue(table) : undefined;
}

export function getOrInsert(table: Table, key: unknown, value: unknown): unknown {
  const stored = lower(valueType(table), value);
  if (hasValueCodec(table)) {
    // A hit should not decode a value that it has no use for.
    stageLowered(table, key, stored);
    if (table.find(true)) return previousValue(table);
  }
  const decoded = decodeEarly(table, stored);
  stageLowered(table, key, stored);
  return table.write(ADD, true) ? previousValue(table) : asRead(table, stored, decoded);
}

export function getOrInsertComputed(
  table: Table,
  key: unknown,
  make: (key: unknown) => unknown,
): unknown {
  table.requireKey(key);
  if (table.find(true)) return previousValue(table);
  const value = settled(table, 'getOrInsertComputed', make(withoutNegativeZero(key)));
  return getOrInsert(table, key, value);
}

export function compareAndSet(
  table: Table,
  key: unknown,
  expected: unknown,
  next: unknown,
): boolean {
  const stored = lowerExpected(table, expected);
  stageEntry(table, key, next);
  return stageExpected(table, stored, true) && compare(table, COMPARE_AND_SET);
}

export function compareAndDelete(table: Table, key: unknown, expected: unknown): boolean {
  const stored = lowerExpected(table, expected);
  return (
    table.setKey(key) && stageExpected(table, stored, true) && compare(table, COMPARE_AND_DELETE)
  );
}

/** What `get` gave for an absent key is a natural thing to expect, and matches no JSON value. */
function lowerExpected(table: Table, expected: unknown): unknown {
  const type = valueType(table);
  return expected === undefined && type.name === 'json' ? undefined : lower(type, expected);
}

function compare(table: Table, request: number): boolean {
  return table.write(request, false) && table.op.agreed;
}

/** Writes to the staged key only if its value is the very one that was read, down to a zero's sign. */
export function compareStored(table: Table, request: number, stored: unknown): boolean {
  stageExpected(table, stored, false);
  return compare(table, request);
}

/**
 * `update`, or `compute`, for which undefined means absent. Lock-free at best, in any table:
 * `change` is code, which no other thread can run to help.
 */
export function update(
  table: Table,
  method: 'update' | 'compute',
  key: unknown,
  change: (value: unknown, present: boolean) => unknown,
): unknown {
  for (;;) {
    table.requireKey(key);
    const present = table.find(true);
    const before = present ? takePrevious(table) : undefined;
    const value = present ? raiseCopy(valueType(table), before) : undefined;
    const next = settled(table, method, change(value, present));
    if (next === undefined && method === 'compute') {
      if (!present) return undefined;
      table.requireKey(key);
      if (compareStored(table, COMPARE_AND_DELETE, before)) return undefined;
    } else {
      const after = lower(valueType(table), next);
      const decoded = decodeEarly(table, after);
      stageLowered(table, key, after);
      const isDone = present
        ? compareStored(table, COMPARE_AND_SET, before)
        : !table.write(ADD, false);
      if (isDone) return asRead(table, after, decoded);
    }
  }
}

function checkAmount({ kind, name }: DataType, amount: unknown): number | bigint {
  const isBig = kind === INT64 || kind === UINT64;
  const isIntegral = isBig || kind === INT32 || kind === UINT32;
  if (!isIntegral && kind !== NUMBER && kind !== PRIMITIVE) {
    throw new TypeError(`increment needs numeric values, but this map's are of type '${name}'.`);
  }
  if (typeof amount === 'bigint' && (isBig || kind === PRIMITIVE)) return amount;
  if (typeof amount === 'number' && (!isIntegral || Number.isSafeInteger(amount))) return amount;
  const Failure = typeof amount === 'number' ? RangeError : TypeError;
  throw new Failure(`increment cannot add ${describe(amount)} to a value of type '${name}'.`);
}

export function increment(table: Table, key: unknown, amount: unknown): unknown {
  const { direct } = table;
  if (direct !== undefined) {
    table.countWrite();
    const sum = direct.increment(key, amount);
    if (sum !== undefined) return sum;
  }
  return incrementByEngine(table, key, amount);
}

export function incrementByEngine(table: Table, key: unknown, amount: unknown): unknown {
  const { op } = table;
  const isUsual = typeof amount === 'number' && (amount | 0) === amount && op.value.kind === INT32;
  const checked = isUsual ? amount : checkAmount(valueType(table), amount);
  table.requireKey(key);
  op.setAmount(checked);
  table.write(INCREMENT, true);
  if (!op.overflowed) return op.sum;
  if (op.sum !== undefined) throw typeErrorFor("increment's result", valueType(table), op.sum);
  throw new TypeError(
    `increment cannot add ${describe(amount)} to ${describe(takePrevious(table))}, ` +
      "this key's value of type 'primitive'.",
  );
}
