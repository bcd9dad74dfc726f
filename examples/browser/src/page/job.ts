import type { SetHandle } from '@threadhash/lf-hashset';
import type { TableName } from './tables';

/** Workers pick keys below this at random. */
export const KEY_RANGE = 200_000;

// The words of a job's `dials`. The page sets the first, and the worker the others.
/** Keys below it are to be present, and the others absent. STOP ends the job. */
export const LEVEL = 0;
export const OPERATIONS = 1;
export const IS_BLOCKED = 2;
export const DIAL_WORDS = 3;

export const STOP = -1;

/** What the page posts to a new worker. */
export interface Job {
  table: TableName;
  handle: SetHandle<number>;
  dials: Int32Array;
  /** The name of a Web Lock that the worker holds for as long as it lives. */
  lifeline: string;
}
