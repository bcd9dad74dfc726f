import type { Address } from '@threadhash/shared-mem';

/** For an engine that encodes and hashes keys itself. */
export interface KeyStore {
  /** Stages a lowered key, never -0, with the built-in hash. False if the type cannot hold it. */
  stage(key: unknown): boolean;
  /** `hash` is the user's hash, mixed, or the first word of an entry that `scan` gave. */
  stageHashed(key: unknown, hash: number): boolean;
  /** The lowered key of an entry that the engine handed over. */
  read(source: Int32Array, entry: Address): unknown;
}
