/** How large pages are made. A page with more room is rebuilt less often, and takes more memory. */
import { GRANULE_BYTES, type Lease, type Pointer } from '@threadhash/shared-mem';
import {
  GROUP_BYTES,
  GROUPS,
  LONGEST_KEY,
  MOST_BYTES,
  MOST_ENTRIES,
  PAGE_HEADER_BYTES,
  VECTOR_BYTES,
} from '../bridge/layout';

/** Of a group's eight slots. Probes stay short, and always end at an empty slot. */
const ENTRIES_IN_GROUP = 7;
const SLOT_BYTES = GROUP_BYTES / ENTRIES_IN_GROUP;
const RECORD_HEADER_BYTES = 8;
/** What a record is taken to need when there are none to go by. */
const USUAL_RECORD_BYTES = 16;
const MOST_PAGE_ENTRIES = 256;
/** Pages fill unevenly. With this much more room than the mean, few are rebuilt just before a split. */
const HEADROOM = 1.2;
/** A page's spare room is about this many bytes for each entry, within the two ratios below. */
const SPARE_BYTES = 24;
const LEAST_GROWTH = 1.25;
const MOST_GROWTH = 2;
const LEAST_SPARE_ENTRIES = 4;
const SNUG_SPARE_SHIFT = 4;
/** An arena with less than this for deletes keeps only keys of SHORT_KEY bytes in its pages. */
const SMALL_RESERVE_BYTES = 2 ** 16;
const SHORT_KEY = 64;

/** A number of entries, and the bytes of their records. */
export interface Load {
  entries: number;
  bytes: number;
}

export const NOTHING: Load = { entries: 0, bytes: 0 };

export const groupsFor = (room: Load): number => Math.ceil(room.entries / ENTRIES_IN_GROUP) || 1;

export const recordBytesFor = (length: number): number => RECORD_HEADER_BYTES + ((length + 3) & ~3);

/** With room to put the slots on a cache line, and for a vector's reach past the last record. */
export function wordsFor(room: Load): number {
  const padding = GROUP_BYTES - GRANULE_BYTES + VECTOR_BYTES;
  return (PAGE_HEADER_BYTES + padding + groupsFor(room) * GROUP_BYTES + room.bytes) / 4;
}

/** The room that a page was made with. */
export function roomOf(words: Int32Array, page: Pointer): Load {
  const slots = Math.ceil((4 * page + PAGE_HEADER_BYTES) / GROUP_BYTES) * GROUP_BYTES - 4 * page;
  const records = slots + words[page + GROUPS] * GROUP_BYTES;
  return { entries: words[page + MOST_ENTRIES], bytes: words[page + MOST_BYTES] - records };
}

export class Sizing {
  /** The most bytes of a key that a page holds itself. */
  readonly longestKey: number;
  /** The mean entries in a page above which the directory doubles. */
  readonly pageEntries: number;
  /** The part of the arena that is kept for deletes. A page must fit in it. */
  readonly reserveBytes: number;

  constructor(
    lease: Lease,
    readonly hasRecords: boolean,
    pageEntries: number | undefined,
  ) {
    this.reserveBytes = (lease.reserveGranules * GRANULE_BYTES) / 2;
    const isSmall = this.reserveBytes < SMALL_RESERVE_BYTES;
    this.longestKey = isSmall ? SHORT_KEY : LONGEST_KEY - RECORD_HEADER_BYTES;
    const entryBytes = VECTOR_BYTES + (hasRecords ? this.longestKey : 0);
    const fitting = Math.ceil(this.reserveBytes / (4 * entryBytes));
    this.pageEntries = pageEntries ?? Math.min(fitting, MOST_PAGE_ENTRIES);
  }

  /** Room to grow in equal steps to a full page, or to go on as before in one that has had deletes. */
  roomy(live: Load, hasDeleted: boolean, least: Load): Load {
    const { entries } = live;
    const entryBytes = SLOT_BYTES + this.meanBytes(live, least);
    const growth = Math.min(Math.max(1 + SPARE_BYTES / entryBytes, LEAST_GROWTH), MOST_GROWTH);
    const full = this.pageEntries * HEADROOM;
    const start = Math.max(entries, 1);
    const steps = Math.max(Math.round(Math.log(full / start) / Math.log(growth)), 1);
    const step = Math.max((full / start) ** (1 / steps), hasDeleted ? growth : LEAST_GROWTH);
    const spare = Math.max(start * (step - 1), Math.min(LEAST_SPARE_ENTRIES, this.pageEntries));
    return this.withSpare(live, spare, least);
  }

  snug(live: Load, least: Load): Load {
    return this.withSpare(live, live.entries >> SNUG_SPARE_SHIFT, least);
  }

  /** What to make room for in each page, when the table is told to expect so many in each. */
  expecting(entries: number, keyBytes = Infinity): Load {
    const room = Math.ceil(entries * HEADROOM);
    const each = keyBytes <= this.longestKey ? recordBytesFor(keyBytes) : USUAL_RECORD_BYTES;
    return { entries: room, bytes: this.hasRecords ? room * each : 0 };
  }

  private withSpare(live: Load, spare: number, least: Load): Load {
    const spareBytes = 4 * Math.ceil((spare * this.meanBytes(live, least)) / 4);
    return {
      entries: live.entries + Math.max(Math.ceil(spare), least.entries),
      bytes: live.bytes + Math.max(spareBytes, least.bytes),
    };
  }

  private meanBytes(live: Load, least: Load): number {
    const entries = live.entries + least.entries;
    if (entries > 0) return (live.bytes + least.bytes) / entries;
    return this.hasRecords ? USUAL_RECORD_BYTES : 0;
  }
}
