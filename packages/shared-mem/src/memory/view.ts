import { currentBuffer, isWasm, knownBuffer, type SharedMemory } from './backing';
import { countIntake } from './intake';
import {
  COMMITTED,
  GRANULE_BYTES,
  GRANULE_SHIFT,
  GROWTH_GRANULES,
  LENGTH_MASK,
  LONG_LENGTH,
  MAX_GRANULES,
  ODD_BYTES,
  POISON,
  POOL_WORDS,
  RETIRE_BATCH,
  SHAPE,
} from './offsets';
import type { Pointer } from './pointer';
import { type Region, regionsOf } from './regions';

/** 4 KiB and 16 MiB. */
const SMALLEST_RESERVE = 256;
const LARGEST_RESERVE = 2 ** 20;

/** A 512th of the arena, from 768 bytes to 8 KiB. */
function scratchGranulesOf(maxGranules: number): number {
  return Math.min(Math.max(maxGranules >> 9, 48), 512);
}

/** Fixed in length, because V8 reads a length-tracking view several times more slowly. */
function fixedView(buffer: ArrayBufferLike): Int32Array {
  return new Int32Array(buffer, 0, Math.floor(buffer.byteLength / Int32Array.BYTES_PER_ELEMENT));
}

function viewOf(shared: SharedMemory): Int32Array {
  const words = fixedView(knownBuffer(shared));
  const isWhole = words[COMMITTED] << GRANULE_SHIFT <= words.length;
  return isWhole ? words : fixedView(currentBuffer(shared));
}

/**
 * One thread's view of an arena, and the arena's settings. The settings are read plainly: they are
 * written before the arena's handle exists, and posting the handle synchronizes.
 */
export class View {
  /** Replaced when the arena has grown: read it again after allocating, retiring or refreshing. */
  words: Int32Array;
  readonly maxBytes: number;
  readonly maxGranules: number;
  /** The top of the arena, kept so that a full table can still delete, and take new threads. */
  readonly reserveGranules: number;
  /** The length of each slot's scratch space. Only an arena in WebAssembly memory has any. */
  readonly scratchWords: number;
  readonly regions: readonly Region[];
  readonly retireBatch: number;
  readonly poolWords: number;
  readonly growthGranules: number;
  readonly poison: boolean;

  constructor(readonly shared: SharedMemory) {
    const words = viewOf(shared);
    this.words = words;
    this.maxGranules = words[MAX_GRANULES];
    this.maxBytes = this.maxGranules * GRANULE_BYTES + words[ODD_BYTES];
    this.reserveGranules = Math.min(
      Math.max(this.maxGranules >> 5, SMALLEST_RESERVE),
      LARGEST_RESERVE,
    );
    this.scratchWords = isWasm(shared) ? scratchGranulesOf(this.maxGranules) << GRANULE_SHIFT : 0;
    this.regions = regionsOf(this.maxGranules);
    this.retireBatch = words[RETIRE_BATCH];
    this.poolWords = words[POOL_WORDS];
    this.growthGranules = words[GROWTH_GRANULES];
    this.poison = words[POISON] !== 0;
  }

  /** Returns a view that covers every pointer that this thread has loaded with `Atomics`. */
  cover(): Int32Array {
    // Plain: COMMITTED is raised before any block in the new memory is handed out, and so happens
    // before the store of a pointer to one, or of a later era, which the caller's load has seen.
    if (this.words[COMMITTED] << GRANULE_SHIFT > this.words.length) this.renewView();
    return this.words;
  }

  /** Whether a block lies in the reserve, which it should leave once there is room elsewhere. */
  isInReserve(block: Pointer): boolean {
    return block >> GRANULE_SHIFT >= this.maxGranules - this.reserveGranules;
  }

  /** A block's length in words, header included. Plain: it is set before the block is published. */
  lengthOf(block: Pointer): number {
    const length = this.words[block + SHAPE] & LENGTH_MASK;
    return length !== 0 ? length : this.words[block + LONG_LENGTH];
  }

  protected renewView(): void {
    const before = this.words.byteLength;
    this.words = viewOf(this.shared);
    countIntake(this.shared, this.words.byteLength - before);
  }
}
