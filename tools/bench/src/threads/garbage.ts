import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');

/** Frees the tables of earlier workloads now, not in the middle of a timing. */
export const collectGarbage: () => void = runInNewContext('gc');

const kept = new Map<string, object>();

/**
 * Keeps the first object of each kind alive. When the last object of a shape is collected, V8
 * forgets that it saw the shape and drops the code compiled for it, which a timing would then pay for.
 */
export function keepFirst<T extends object>(kind: string, object: T): T {
  if (!kept.has(kind)) kept.set(kind, object);
  return object;
}
