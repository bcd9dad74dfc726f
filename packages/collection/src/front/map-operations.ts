/** The operations of a map, on untyped keys and values. */
import { describe } from '@threadhash/shared-mem';
import { isBytes } from '../data/blob';
import { type DataType, typeErrorFor } from '../data/data-type';
import { INT32, INT64, NUMBER, PRIMITIVE, UINT32, UINT64 } from '../data/kinds';
import { DECLINED, UNDECIDED } from '../engine/engine';
import { ADD, COMPARE_AND_DELETE, COMPARE_AND_SET, DELETE, INCREMENT } from '../engine/operation';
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

function stageEntry(table: Table, key: unknown, value: unknown): void {
  const stored = lower(valueType(table), value);
  table.requireKey(key);
  if (!table.op.value.stage(stored)) throw typeErrorFor('A value', valueType(table), stored);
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

function getByEngine(table: Table, key: unknown): unknown {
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
  return store(table, ADD, key, value, true) ? previousValue(table) : value;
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

/** Lock-free at best, in any table: `compute` is code, which no other thread can run to help. */
export function update(
  table: Table,
  key: unknown,
  compute: (value: unknown, present: boolean) => unknown,
): unknown {
  for (;;) {
    table.requireKey(key);
    if (!table.find(true)) {
      const first = compute(undefined, false);
      if (store(table, ADD, key, first, false)) continue;
      return first;
    }
    const stored = takePrevious(table);
    // The callback may change the bytes that it is given.
    const next = compute(raise(valueType(table), isBytes(stored) ? stored.slice() : stored), true);
    stageEntry(table, key, next);
    stageExpected(table, stored, false);
    if (compare(table, COMPARE_AND_SET)) return next;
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

function incrementByEngine(table: Table, key: unknown, amount: unknown): unknown {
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
