import type { Loaded, Untyped } from '../tables/load';
import type { Options, Subject } from '../tables/registration';

/** What each part of the conformance suite is given. */
export interface Context extends Loaded {
  subject: Subject;
  seed: number;
  newSet(options?: Options): Untyped;
  newMap(options?: Options): Untyped;
}

/** One promise of the API. It throws if the table breaks it. */
export type Checks = Record<string, (context: Context) => void | Promise<void>>;

/** Keeps hundreds of short-lived tables from reserving 4 GiB each. */
const MAX_BYTES = 64 << 20;

export function contextOf(subject: Subject, loaded: Loaded, seed: number): Context {
  const complete = (options: Options = {}): Options => ({
    ...loaded.options,
    ...(options.arena ? {} : { maxBytes: MAX_BYTES }),
    seed,
    ...options,
  });
  return {
    ...loaded,
    subject,
    seed,
    newSet: (options) => new loaded.Set(complete(options)),
    newMap: (options) => new loaded.Map(complete(options)),
  };
}

export const INT32_MAP = { key: 'int32', value: 'int32' };
export const STRING_MAP = { key: 'string', value: 'string' };

export const ascending = (numbers: Iterable<number>): number[] =>
  [...numbers].sort((a, b) => a - b);

/** In the order of their strings. */
export const sorted = <T>(items: Iterable<T>): T[] => [...items].sort();
