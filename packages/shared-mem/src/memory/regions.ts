/**
 * The bitmap has a bit for each granule. That of a 4 GiB arena would take 32 MiB, so it is cut into
 * regions, each sixteen times the last, that carry their own part at their start. A block lies
 * within one region.
 */
import { GRANULE_SHIFT, GRANULE_WORDS, HEADER_WORDS } from './offsets';
import type { Address } from './pointer';

export interface Region {
  /** The first granule that blocks may use. */
  readonly start: number;
  readonly end: number;
  /** Granule `g` has bit `g & 31` of the word at `bitmap + (g >> 5)`. Set means claimed. */
  readonly bitmap: Address;
}

/** 1 MiB, whose bitmap of 8 KiB is all that an empty arena commits for one. */
const LARGEST_FIRST_REGION = 65536;
const REGION_RATIO = 16;

export function roundUp(value: number, unit: number): number {
  return Math.ceil(value / unit) * unit;
}

export function regionsOf(maxGranules: number): Region[] {
  const regions: Region[] = [];
  for (let end = maxGranules; end > 0; ) {
    const base = end > LARGEST_FIRST_REGION ? roundUp(end / REGION_RATIO, 32) : 0;
    const firstWord = Math.max(base << GRANULE_SHIFT, HEADER_WORDS);
    const start = roundUp((firstWord + (end - base) / 32) / GRANULE_WORDS, 32);
    regions.unshift({ start: start | 0, end: end | 0, bitmap: firstWord - (base >> 5) });
    end = base;
  }
  return regions;
}
