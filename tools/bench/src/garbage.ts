import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

setFlagsFromString('--expose-gc');

/** Frees the tables of earlier workloads now, not in the middle of a timing. */
export const collectGarbage: () => void = runInNewContext('gc');
