/** Makes the memory of a new arena. */

import { startClock } from '../eras/clock';
import { affordableBytes } from '../memory/address-space';
import {
  type BackingName,
  isRefusal,
  knownBuffer,
  refusalOf,
  refusesAnySize,
  requireBacking,
  reserveMemory,
  type SharedMemory,
} from '../memory/backing';
import { countIntake } from '../memory/intake';
import {
  COMMITTED,
  EMPTY_BLOCK,
  GRANULE_BYTES,
  GROWTH_GRANULES,
  HEADER_WORDS,
  IDENTITY,
  IDENTITY_WORDS,
  LAYOUT_VERSION,
  LIMIT,
  MAGIC,
  MAGIC_NUMBER,
  MAX_GRANULES,
  ODD_BYTES,
  PAYLOAD,
  POISON,
  POOL_WORDS,
  RETIRE_BATCH,
  SHAPE,
  VERSION,
} from '../memory/offsets';
import { checkInteger, checkOptionNames, describe } from '../memory/options';
import { randomWords } from '../memory/random';
import { regionsOf, roundUp } from '../memory/regions';

export interface ArenaOptions {
  /** The most memory that the arena may use, from 16 KiB to 4 GiB. */
  maxBytes?: number | undefined;
  /** `'wasm'` keeps the arena in a shared `WebAssembly.Memory`, which WebAssembly code can read. */
  backing?: BackingName | undefined;
  tuning?: ArenaTuning | undefined;
}

/** For tests: small values make rare events common. */
export interface ArenaTuning {
  /** Retirements between collections. A power of two. */
  retireBatch?: number;
  /** The most words that one pool keeps. */
  poolWords?: number;
  /** The arena starts with room for about this much, and grows in multiples of it. */
  growthBytes?: number;
  /** Overwrites freed blocks, so that a late reader goes wrong at once. */
  poison?: boolean;
  firstEra?: number;
}

const MIN_BYTES = 2 ** 14;
const MAX_BYTES = 2 ** 32;
/** What one word of the bitmap covers. */
const BYTES_UNIT = 32 * GRANULE_BYTES;
const GROWTH_BYTES = 2 ** 14;
const MAX_RETIRE_BATCH = 128;
const MAX_POOL_WORDS = 2048;
/** Steep, so that under a limit on address space some is left for workers and other arenas. */
const FALLBACK_RATIO = 4;

function format(maxBytes: number, backing: BackingName, tuning: ArenaTuning): SharedMemory {
  const oddBytes = maxBytes % BYTES_UNIT;
  const maxGranules = (maxBytes - oddBytes) / GRANULE_BYTES;
  const growth = roundUp(tuning.growthBytes ?? GROWTH_BYTES, GRANULE_BYTES) / GRANULE_BYTES;
  const limit = Math.min(regionsOf(maxGranules)[0].start + growth, maxGranules);
  const memory = reserveMemory(backing, limit * GRANULE_BYTES, maxBytes - oddBytes);
  const words = new Int32Array(knownBuffer(memory), 0, HEADER_WORDS);
  words[EMPTY_BLOCK + SHAPE] = PAYLOAD;
  words[MAGIC] = MAGIC_NUMBER;
  words[VERSION] = LAYOUT_VERSION;
  words.set(randomWords(IDENTITY_WORDS), IDENTITY);
  words[MAX_GRANULES] = maxGranules;
  words[ODD_BYTES] = oddBytes;
  // What a thread keeps to itself stays a small part of a small arena.
  words[RETIRE_BATCH] =
    tuning.retireBatch ?? Math.min(2 ** (31 - Math.clz32(maxGranules >> 9)), MAX_RETIRE_BATCH);
  words[POOL_WORDS] = tuning.poolWords ?? Math.min(maxGranules >> 7, MAX_POOL_WORDS);
  words[GROWTH_GRANULES] = growth;
  words[POISON] = Number(tuning.poison === true);
  words[COMMITTED] = limit;
  words[LIMIT] = limit;
  startClock(words, tuning.firstEra ?? 1);
  countIntake(memory, words.buffer.byteLength);
  return memory;
}

function checkTuning(tuning: ArenaTuning): void {
  const names = ['retireBatch', 'poolWords', 'growthBytes', 'poison', 'firstEra'];
  checkOptionNames('tuning', tuning, names);
  const { retireBatch = 1, poolWords = 0, growthBytes = GROWTH_BYTES, firstEra = 1 } = tuning;
  if ((checkInteger('retireBatch', retireBatch, 1, 4096) & (retireBatch - 1)) !== 0) {
    throw new RangeError(`retireBatch must be a power of two, but got ${retireBatch}.`);
  }
  checkInteger('poolWords', poolWords, 0, 2 ** 20);
  checkInteger('growthBytes', growthBytes, GRANULE_BYTES, 2 ** 30);
  checkInteger('firstEra', firstEra, 1, 2 ** 52);
}

export function createMemory(options: ArenaOptions): SharedMemory {
  checkOptionNames('Arena', options, ['maxBytes', 'backing', 'tuning']);
  const { maxBytes, backing = 'buffer', tuning = {} } = options;
  if (backing !== 'buffer' && backing !== 'wasm') {
    throw new TypeError(`backing must be 'buffer' or 'wasm', but got ${describe(backing)}.`);
  }
  if (maxBytes !== undefined) checkInteger('maxBytes', maxBytes, MIN_BYTES, MAX_BYTES);
  checkTuning(tuning);
  requireBacking(backing);
  for (let bytes = maxBytes ?? MAX_BYTES; ; ) {
    try {
      return format(bytes, backing, tuning);
    } catch (cause) {
      if (!isRefusal(cause)) throw cause;
      const isLast = maxBytes !== undefined || bytes <= MIN_BYTES;
      if (isLast || (bytes === MAX_BYTES && refusesAnySize(backing))) {
        throw refusalOf(backing, bytes, cause);
      }
      bytes = Math.max(Math.min(bytes / FALLBACK_RATIO, affordableBytes()), MIN_BYTES);
    }
  }
}
