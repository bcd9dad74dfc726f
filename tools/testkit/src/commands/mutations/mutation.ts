/** A plausible bug. `from` must occur exactly once in the file. */
export interface Mutation {
  name: string;
  /** Under `packages/`. */
  file: string;
  from: string;
  to: string;
  /** The package whose `test/kit*` files must catch it. */
  table: string;
}

export const caughtBy =
  (table: string) =>
  (name: string, file: string, from: string, to: string): Mutation => ({
    name,
    file,
    from,
    to,
    table,
  });
export const inLockFree = caughtBy('lf-hashset');
export const inWaitFree = caughtBy('wf-hashset');
