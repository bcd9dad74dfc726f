import type { DataType } from '../data/data-type';

/** What all operations on one table have in common. */
export interface Schema {
  readonly key: DataType;
  /** Undefined for a set. */
  readonly value: DataType | undefined;
  readonly hasUserHash: boolean;
  readonly seed0: number;
  readonly seed1: number;
}
