import type { TableOptions } from '@threadhash/collection';
import { arrayOptBucket, type Bucket, configureBuckets, nodesOf } from '@threadhash/fset';
import {
  checkInteger,
  checkNumber,
  DEFAULT_LOCK_TIMEOUT_MS,
  describe,
} from '@threadhash/shared-mem';

const LOCKINGS = ['coarse', 'striped', 'read-write', 'optimistic'] as const;
const RESIZE_POLICIES = ['global', 'bucket'] as const;

export type Locking = (typeof LOCKINGS)[number];
export type ResizePolicy = (typeof RESIZE_POLICIES)[number];

export interface StripedOptions {
  /** Any bucket that is made from a node format. `arrayOptBucket` by default. */
  bucket?: Bucket | undefined;
  /**
   * One lock in all, a mutex for each stripe (the default), a fair read/write lock for each, or a
   * mutex for each that a lookup takes only after a miss.
   */
  locking?: Locking | undefined;
  /** The parts that are locked and resized apart. A power of two up to 4096; 16 by default. */
  stripes?: number | undefined;
  /**
   * A stripe grows early when any bucket has over three times `maxLoad` entries (`'global'`, the
   * default), or when a quarter of its buckets have over `maxLoad` (`'bucket'`).
   */
  resizePolicy?: ResizePolicy | undefined;
  /** The mean entries in a bucket above which a stripe always grows, from 1 to 64; 4 by default. */
  maxLoad?: number | undefined;
}

export interface Settings {
  readonly bucket: string;
  readonly locking: Locking;
  readonly stripes: number;
  readonly resizePolicy: ResizePolicy;
  readonly maxLoad: number;
  readonly lockTimeoutMs: number;
}

/** An empty table then takes under 2 KiB. */
const DEFAULT_STRIPES = 16;
const MOST_STRIPES = 4096;
const DEFAULT_MAX_LOAD = 4;

function checkChoice<T extends string>(name: string, value: T, choices: readonly T[]): T {
  if (choices.includes(value)) return value;
  const list = choices.map((choice) => `'${choice}'`).join(', ');
  throw new TypeError(`${name} must be one of ${list}, but got ${describe(value)}.`);
}

export function configure(options: StripedOptions & TableOptions<unknown>): Settings {
  const {
    bucket = arrayOptBucket,
    locking = 'striped',
    stripes = DEFAULT_STRIPES,
    resizePolicy = 'global',
    maxLoad = DEFAULT_MAX_LOAD,
    lockTimeoutMs = DEFAULT_LOCK_TIMEOUT_MS,
  } = options;
  if ((checkInteger('stripes', stripes, 1, MOST_STRIPES) & (stripes - 1)) !== 0) {
    throw new RangeError(`stripes must be a power of two, but got ${stripes}.`);
  }
  const label = configureBuckets({ bucket }).bucket;
  nodesOf(bucket, 'a striped table');
  return {
    bucket: label,
    locking: checkChoice('locking', locking, LOCKINGS),
    stripes,
    resizePolicy: checkChoice('resizePolicy', resizePolicy, RESIZE_POLICIES),
    maxLoad: checkNumber('maxLoad', maxLoad, 1, 64),
    lockTimeoutMs,
  };
}
