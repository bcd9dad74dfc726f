/**
 * The set methods of ES2025, which walk the smaller side wherever the specification does. No answer
 * depends on a table's `size`, which a killed thread can leave off by one.
 */
import { describe } from '@threadhash/shared-mem';
import { BYTES, FIXED_BYTES } from '../data/kinds';
import { isSharedCollection } from './equality';
import { iterate, KEYS } from './iteration';
import { countUpTo } from './scan';
import type { Table } from './table';

/** A Set, a Map, a shared table, or anything else with these three members. */
export interface SetLike<T> {
  readonly size: number;
  has(value: T): boolean;
  keys(): Iterator<T>;
}

interface Judge {
  has(item: unknown): boolean;
}

interface Other extends Judge, Iterable<unknown> {
  readonly size: number;
  /** If so, its size can only suggest which side to walk. */
  readonly isShared: boolean;
}

/** The specification's GetSetRecord: reads and checks each member once. */
function recordOf(other: SetLike<unknown>): Other {
  const refuse = (): TypeError =>
    new TypeError(
      `Expected a set-like object with size, has and keys, but got ${describe(other)}.`,
    );
  if (Object(other) !== other) throw refuse();
  const size = Math.trunc(+other.size);
  if (Number.isNaN(size)) throw refuse();
  if (size < 0) throw new RangeError(`A set-like object's size cannot be ${size}.`);
  const { has } = other;
  if (typeof has !== 'function') throw refuse();
  const { keys } = other;
  if (typeof keys !== 'function') throw refuse();
  return {
    size,
    isShared: isSharedCollection(other),
    has: (item) => Boolean(has.call(other, item)),
    [Symbol.iterator]: () => keys.call(other),
  };
}

const keysOf = (own: Table): Iterable<unknown> => iterate(own, KEYS);

/** Byte and codec keys, which a Set would compare by identity. */
function comparesByContent({ schema }: Table): boolean {
  return schema.key.kind === BYTES || schema.key.kind === FIXED_BYTES;
}

/** Between two tables either walk gives the same answer, so there the sizes will do. */
function isLarger(own: Table, { size, isShared }: Other): boolean {
  if (isShared) return own.size() > size;
  return size !== Infinity && countUpTo(own, size + 1) > size;
}

function some(items: Iterable<unknown>, judge: Judge, held: boolean): boolean {
  for (const item of items) if (judge.has(item) === held) return true;
  return false;
}

function addWhere(
  result: Set<unknown>,
  items: Iterable<unknown>,
  judge: Judge,
  held: boolean,
): Set<unknown> {
  for (const item of items) if (judge.has(item) === held) result.add(item);
  return result;
}

export function union(own: Table, setLike: SetLike<unknown>): Set<unknown> {
  const other = recordOf(setLike);
  const result = new Set(keysOf(own));
  if (comparesByContent(own)) return addWhere(result, other, own, false);
  for (const item of other) result.add(item);
  return result;
}

export function intersection(own: Table, setLike: SetLike<unknown>): Set<unknown> {
  const other = recordOf(setLike);
  if (isLarger(own, other)) return addWhere(new Set(), other, own, true);
  return addWhere(new Set(), keysOf(own), other, true);
}

export function difference(own: Table, setLike: SetLike<unknown>): Set<unknown> {
  const other = recordOf(setLike);
  if (comparesByContent(own) || !isLarger(own, other)) {
    return addWhere(new Set(), keysOf(own), other, false);
  }
  const result = new Set(keysOf(own));
  for (const item of other) result.delete(item);
  return result;
}

export function symmetricDifference(own: Table, setLike: SetLike<unknown>): Set<unknown> {
  const other = recordOf(setLike);
  if (comparesByContent(own)) {
    return addWhere(addWhere(new Set(), keysOf(own), other, false), other, own, false);
  }
  const result = new Set(keysOf(own));
  for (const item of other) {
    if (own.has(item)) result.delete(item);
    else result.add(item);
  }
  return result;
}

export function isSubsetOf(own: Table, setLike: SetLike<unknown>): boolean {
  const other = recordOf(setLike);
  if (!other.isShared && isLarger(own, other)) return false;
  return !some(keysOf(own), other, false);
}

export function isSupersetOf(own: Table, setLike: SetLike<unknown>): boolean {
  const other = recordOf(setLike);
  if (!other.isShared && countUpTo(own, other.size) < other.size) return false;
  return !some(other, own, false);
}

export function isDisjointFrom(own: Table, setLike: SetLike<unknown>): boolean {
  const other = recordOf(setLike);
  return !(isLarger(own, other) ? some(other, own, true) : some(keysOf(own), other, true));
}
