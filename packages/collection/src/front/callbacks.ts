/** What the front asks of a user's callback: that it is a function, and is not async. */
import { describe } from '@threadhash/shared-mem';

/**
 * A callback that must not return a promise, even where `Result` is `unknown`. `Then` is inferred
 * from a promise's `then`, and is otherwise `never`. A test on `Result` itself would also refuse
 * code that is generic in it.
 */
export type Synchronous<Args extends unknown[], Result, Then> = ((...args: Args) => Result) &
  // biome-ignore lint/suspicious/noConfusingVoidType: a callback may return nothing
  ((...args: Args) => { then: Then } | NonNullable<unknown> | null | undefined | void) &
  (IsMethod<Then> extends true ? 'The callback must not be async or return a promise.' : unknown);

/** False for `never` and `any`. */
type IsMethod<T> = 0 extends 1 & T ? false : [T] extends [never] ? false : IsFunction<T>;
type IsFunction<T> = T extends (...args: never) => unknown ? true : false;

export function checkCallback(method: string, callback: unknown): void {
  if (typeof callback !== 'function') {
    throw new TypeError(`${method} takes a function, but got ${describe(callback)}.`);
  }
}

export function isThenable(value: unknown): boolean {
  return typeof value === 'object' && typeof (value as PromiseLike<unknown>)?.then === 'function';
}

export function checkSettled(method: string, result: unknown): void {
  if (isThenable(result)) {
    throw new TypeError(
      `The callback of ${method} returned a promise. It cannot be async: await first, then call ${method}.`,
    );
  }
}
