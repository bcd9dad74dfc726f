/** Makes the private pages that take the place of one or two others. */
import { type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import type { Kernel } from '../bridge/kernel';
import { CENSUS, CENSUS_WORDS, LONGEST_PAGE_BYTES, TAKEN_ENTRIES } from '../bridge/layout';
import { groupsFor, type Load, NOTHING, roomOf, type Sizing, wordsFor } from './sizing';

/** A page has had deletes if it has taken this many times the entries that it holds. */
const DELETED_RATIO = 1.25;
const SMALLER = 7 / 8;
const MUCH_SMALLER = 1 / 2;
const WORD_BYTES = Int32Array.BYTES_PER_ELEMENT;

export class Pages {
  private readonly lease: Lease;

  constructor(
    private readonly kernel: Kernel,
    private readonly sizing: Sizing,
  ) {
    this.lease = kernel.lease;
  }

  /** An empty page, or NULL. With its `index` among the pages made together, recovery can free it. */
  make(room: Load, index?: number): Pointer {
    const words = wordsFor(room);
    const page = 4 * words > LONGEST_PAGE_BYTES ? NULL : this.lease.tryAllocate(words);
    if (index !== undefined) this.noteDraft(index, page);
    if (page !== NULL) this.kernel.exports.format(page, groupsFor(room), room.entries, room.bytes);
    return page;
  }

  /**
   * Empty pages for the entries of the sources and `least` more: two if there is a `splitBit`, and
   * otherwise one. None if there is no memory.
   */
  makeFor(sources: Pointer[], splitBit: number, least: Load): Pointer[] {
    const { lease, sizing } = this;
    const loads = this.census(sources, splitBit);
    const taken = sum(sources, (page) => lease.words[page + TAKEN_ENTRIES]);
    const hasDeleted = taken > DELETED_RATIO * sum(loads, (load) => load.entries);
    const oldWords = sum(sources, (page) => lease.lengthOf(page));
    const roomy = loads.map((live) => sizing.roomy(live, hasDeleted, least));
    const isAffordable = !lease.tight || sum(roomy, wordsFor) <= oldWords;
    const pages = isAffordable ? this.makeAll(roomy, oldWords, false) : [];
    if (pages.length > 0) return pages;
    if (sources.length === 1 && splitBit === 0) {
      // The room of deleted keys is enough, and a page of the same size leaves a full arena as it was.
      const same = roomOf(lease.words, sources[0]);
      const [{ entries, bytes }] = loads;
      if (same.entries >= entries + least.entries && same.bytes >= bytes + least.bytes) {
        const [page] = this.makeAll([same], oldWords, false);
        if (page !== undefined) return [page];
      }
    }
    const snug = loads.map((live) => sizing.snug(live, least));
    return this.makeAll(snug, oldWords, lease.useReserve);
  }

  /** A page with little spare room for the source's entries. None if it would not be much smaller. */
  makeSmallerFor(source: Pointer): Pointer[] {
    const snug = this.sizing.snug(this.census([source], 0)[0], NOTHING);
    const oldWords = this.lease.lengthOf(source);
    return wordsFor(snug) <= SMALLER * oldWords ? this.makeAll([snug], oldWords, false) : [];
  }

  /** A page like the source, but outside the reserve. None if there is no gap for it. */
  makeOutsideReserveFor(source: Pointer): Pointer[] {
    const { lease } = this;
    return this.makeEach([roomOf(lease.words, source)], true, (page) => !lease.isInReserve(page));
  }

  /** Freezes the sources and copies their entries. False if more have come than the pages can hold. */
  fill(pages: Pointer[], sources: Pointer[], splitBit: number): boolean {
    const { exports } = this.kernel;
    const [lower, upper = lower] = pages;
    return sources.every((source) => {
      exports.freeze(source);
      return exports.copy(source, this.sizing.hasRecords, splitBit, lower, upper) !== 0;
    });
  }

  /** Note NULL just before a page is published. */
  noteDraft(index: number, page: Pointer): void {
    this.lease.noteDraft(index as 0 | 1, page);
  }

  free(pages: Pointer[]): void {
    pages.forEach((page, index) => {
      this.noteDraft(index, NULL);
      if (page !== NULL) this.lease.free(page);
    });
  }

  private census(sources: Pointer[], splitBit: number): Load[] {
    const { words, exports } = this.kernel;
    for (let index = 0; index < CENSUS_WORDS; index++) words[CENSUS + index] = 0;
    for (const source of sources) exports.count(source, this.sizing.hasRecords, splitBit);
    const lower = { entries: words[CENSUS], bytes: words[CENSUS + 1] };
    const upper = { entries: words[CENSUS + 2], bytes: words[CENSUS + 3] };
    return splitBit === 0 ? [lower] : [lower, upper];
  }

  /** The more memory the pages give back, the further into the reserve they may go. */
  private makeAll(rooms: Load[], oldWords: number, isUrgent: boolean): Pointer[] {
    const { lease, sizing } = this;
    const pages = this.makeEach(rooms, isUrgent);
    const words = sum(rooms, wordsFor);
    if (pages.length > 0 || isUrgent || words > oldWords) return pages;
    if (words <= MUCH_SMALLER * oldWords) return this.makeEach(rooms, true);
    if (lease.room() < -sizing.reserveBytes / 2) return [];
    // The reserve fills from its start, so this leaves half of it free.
    const leavesHalf = (page: Pointer): boolean =>
      !lease.isInReserve(page + lease.lengthOf(page) - sizing.reserveBytes / 2 / WORD_BYTES);
    return this.makeEach(rooms, true, leavesHalf);
  }

  private makeEach(rooms: Load[], usesReserve: boolean, suits = (_: Pointer) => true): Pointer[] {
    const { lease } = this;
    const before = lease.useReserve;
    lease.useReserve = usesReserve;
    try {
      const pages = rooms.map((room, index) => this.make(room, index));
      if (pages.every((page) => page !== NULL && suits(page))) return pages;
      this.free(pages);
      return [];
    } finally {
      lease.useReserve = before;
    }
  }
}

function sum<T>(items: T[], measure: (item: T) => number): number {
  let total = 0;
  for (const item of items) total += measure(item);
  return total;
}
