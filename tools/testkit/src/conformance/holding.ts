import type { Subject } from '../tables/registration';

export enum Command {
  Hold,
  Release,
  Exit,
}

/** The `workerData` of a worker that holds its lease on a map of strings. */
export interface Holding {
  subject: Subject;
  handle: unknown;
  command: Int32Array;
}
