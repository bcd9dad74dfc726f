/** The set methods of ES2025, which walk the smaller side wherever the specification does. */
import { describe } from '@threadhash/shared-mem';

/** A Set, a Map, a shared table, or anything else with these three members. */
export interface SetLike<T> {
  readonly size: number;
  has(value: T): boolean;
  keys(): Iterator<T>;
}

type Own<T> = SetLike<T> & Iterable<T>;

/** The specification's GetSetRecord: reads and checks each member once. */
function recordOf<T>(other: SetLike<T>): Own<T> {
  const refuse = (): TypeError =>
    new TypeError(
      `Expected a set-like object with size, has and keys, but got ${describe(other)}.`,
    );
  if (Object(other) !== other) throw refuse();
  const size = Math.trunc(+other.size);
  if (Number.isNaN(size)) throw refuse();
  if (size < 0) throw new RangeError(`A set-like object's size cannot be ${size}.`);
  const { has, keys } = other;
  if (typeof has !== 'function' || typeof keys !== 'function') throw refuse();
  const iterate = (): Iterator<T> => keys.call(other);
  return {
    size,
    has: (value) => Boolean(has.call(other, value)),
    keys: iterate,
    [Symbol.iterator]: iterate,
  };
}

function some<T>(items: Iterable<T>, test: (item: T) => boolean): boolean {
  for (const item of items) if (test(item)) return true;
  return false;
}

/** By `has`, not by a Set's own identity, so that byte and codec keys compare by content. */
function addWhere<T>(result: Set<T>, items: Iterable<T>, judge: SetLike<T>, held: boolean): Set<T> {
  for (const item of items) if (judge.has(item) === held) result.add(item);
  return result;
}

export function union<T>(own: Own<T>, setLike: SetLike<T>, byContent: boolean): Set<T> {
  const other = recordOf(setLike);
  const result = new Set(own);
  if (byContent) return addWhere(result, other, own, false);
  for (const item of other) result.add(item);
  return result;
}

export function intersection<T>(own: Own<T>, setLike: SetLike<T>): Set<T> {
  const other = recordOf(setLike);
  const [smaller, larger] = own.size <= other.size ? [own, other] : [other, own];
  return addWhere(new Set(), smaller, larger, true);
}

export function difference<T>(own: Own<T>, setLike: SetLike<T>, byContent: boolean): Set<T> {
  const other = recordOf(setLike);
  if (byContent || own.size <= other.size) return addWhere(new Set(), own, other, false);
  const result = new Set(own);
  for (const item of other) result.delete(item);
  return result;
}

export function symmetricDifference<T>(
  own: Own<T>,
  setLike: SetLike<T>,
  byContent: boolean,
): Set<T> {
  const other = recordOf(setLike);
  if (byContent) return addWhere(addWhere(new Set(), own, other, false), other, own, false);
  const result = new Set(own);
  for (const item of other) {
    if (own.has(item)) result.delete(item);
    else result.add(item);
  }
  return result;
}

export function isSubsetOf<T>(own: Own<T>, setLike: SetLike<T>): boolean {
  const other = recordOf(setLike);
  return own.size <= other.size && !some(own, (item) => !other.has(item));
}

export function isSupersetOf<T>(own: Own<T>, setLike: SetLike<T>): boolean {
  const other = recordOf(setLike);
  return own.size >= other.size && !some(other, (item) => !own.has(item));
}

export function isDisjointFrom<T>(own: Own<T>, setLike: SetLike<T>): boolean {
  const other = recordOf(setLike);
  const [smaller, larger] = own.size <= other.size ? [own, other] : [other, own];
  return !some(smaller, (item) => larger.has(item));
}
