/**
 * Fixed-width data lies in the entry itself. For the rest the entry holds one word, a reference:
 *
 *   | pointer to a blob  00 |    | 31-bit integer  1 |    | index into CONSTANTS  10 |
 */
import { TAG_BITS } from '@threadhash/shared-mem';

export const CONSTANTS: readonly unknown[] = [undefined, null, false, true];
export const INTEGER_TAG = 1;
export const CONSTANT_TAG = 2;
export const CONSTANT_SHIFT = 2;

export const isBlob = (reference: number): boolean => (reference & TAG_BITS) === 0;
