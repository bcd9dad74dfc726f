import { checkInteger, checkNumber, DEFAULT_LOCK_TIMEOUT_MS } from '@threadhash/shared-mem';

export interface LoadOptions {
  /** The fraction of its slots that the table fills before it grows, from 0.1 to 1. Default 0.9. */
  maxLoad?: number | undefined;
}

export interface HopscotchOptions extends LoadOptions {
  /** How many locks the segments share: a power of two from 2 to 4096. Each takes 64 bytes. */
  locks?: number | undefined;
  /** The entries above which a segment of a small table splits in two. Default 512. */
  splitAbove?: number | undefined;
}

export interface HopscotchSettings {
  readonly maxLoad: number;
  readonly locks: number;
  readonly splitAbove: number;
  readonly lockTimeoutMs: number;
}

export function maxLoadOf({ maxLoad = 0.9 }: LoadOptions): number {
  return checkNumber('maxLoad', maxLoad, 0.1, 1);
}

export function configure(
  options: HopscotchOptions & { lockTimeoutMs?: number | undefined },
): HopscotchSettings {
  const { locks = 16, splitAbove = 512, lockTimeoutMs = DEFAULT_LOCK_TIMEOUT_MS } = options;
  if ((checkInteger('locks', locks, 2, 4096) & (locks - 1)) !== 0) {
    throw new RangeError(`locks must be a power of two, but got ${locks}.`);
  }
  checkInteger('splitAbove', splitAbove, 4, 2 ** 16);
  return { maxLoad: maxLoadOf(options), locks, splitAbove, lockTimeoutMs };
}
