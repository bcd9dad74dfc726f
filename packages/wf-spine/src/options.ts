import type { TableOptions } from '@threadhash/collection';
import { checkInteger } from '@threadhash/shared-mem';
import { IMPLIED_BITS } from './packed-nodes';

export interface SpineOptions {
  /** The cells of the root array, a power of two. By default it follows `capacity`. */
  rootSize?: number | undefined;
  /** The cells of each spine, a power of two from 2 to 256. */
  spineSize?: number | undefined;
  /** The swaps that a write may lose before it forces the cell to expand. */
  maxFailCount?: number | undefined;
  /** The tries that an operation makes before it asks for help. With 0, every write does. */
  fastPathAttempts?: number | undefined;
}

export interface Settings {
  /** Undefined if the root's size is to follow `capacity`. */
  readonly rootPow: number | undefined;
  readonly leastRootPow: number;
  readonly spinePow: number;
  readonly maxFailCount: number;
  readonly fastPathAttempts: number;
}

/** One cache line of cells. Wider spines make shorter paths, but lie mostly empty. */
const DEFAULT_SPINE_SIZE = 16;
const DEFAULT_MAX_FAIL_COUNT = 10;
/** A cell that is still contended after this many forced expansions is contended for one key. */
const MARKS_BEFORE_HELP = 4;
const MOST_FAILURES = 2 ** 20;
/** 16 KiB; or 256 bytes in a shared arena, where tables are many and small. */
const OWN_ROOT_POW = 12;
const SHARED_ROOT_POW = 6;
const MAX_ROOT_SIZE = 2 ** 28;
/** A root that the user did not size gets at most one cell for this much of `maxBytes`. */
const BYTES_FOR_ROOT_CELL = 128;

function checkPower(name: string, size: number, most: number): number {
  if ((checkInteger(name, size, 2, most) & (size - 1)) === 0) return Math.log2(size);
  throw new RangeError(`${name} must be a power of two, but got ${size}.`);
}

export function configure(options: SpineOptions & Pick<TableOptions<unknown>, 'arena'>): Settings {
  const { rootSize, spineSize = DEFAULT_SPINE_SIZE, arena } = options;
  const { maxFailCount = DEFAULT_MAX_FAIL_COUNT } = options;
  checkInteger('maxFailCount', maxFailCount, 0, MOST_FAILURES);
  const { fastPathAttempts = MARKS_BEFORE_HELP * (maxFailCount + 1) } = options;
  return {
    rootPow: rootSize === undefined ? undefined : checkPower('rootSize', rootSize, MAX_ROOT_SIZE),
    leastRootPow: arena === undefined ? OWN_ROOT_POW : SHARED_ROOT_POW,
    spinePow: checkPower('spineSize', spineSize, 256),
    maxFailCount,
    fastPathAttempts: checkInteger('fastPathAttempts', fastPathAttempts, 0, 2 ** 30),
  };
}

/** As the report advises, a cell for each entry that is expected. */
export function rootPowFor(settings: Settings, capacity: number, maxBytes: number): number {
  const wanted = Math.max(Math.ceil(Math.log2(capacity)), settings.leastRootPow);
  const most = Math.floor(Math.log2(maxBytes / BYTES_FOR_ROOT_CELL));
  return settings.rootPow ?? Math.max(Math.min(wanted, most), IMPLIED_BITS);
}
