/**
 * Gives out frames within the bounds, and takes them back. A frame keeps the hash of its key, and a
 * record starts with its ticket. With those two, whoever evicts deletes the entry in one call.
 *
 * An eviction has three steps. Any thread that meets a condemned frame does the last two again:
 *
 *   1. Condemn the frame. From here on, readers take its record for absent.
 *   2. Erase the record, if it is still in the table.
 *   3. Vacate the frame, or inherit it.
 *
 * A frame is the last thing to go, so whatever a killed thread leaves is still counted, and is
 * evicted in its turn. Nobody waits: even the frame of a write in flight can be evicted.
 */
import type { HashView } from '@threadhash/flat';
import {
  frameIn,
  headOf,
  NEVER,
  prefixOf,
  type Readable,
  type Stored,
  stateOf,
} from '../data/record';
import { EVICTIONS, EXPIRATIONS, type Tally } from '../signals/tally';
import type { Clock } from './clock';
import { type Frames, isFree, NO_FRAME, tenancyOf, UNMARKED, YOUNG } from './frames';
import { noteMiss, wasMissed } from './misses';
import type { Totals } from './totals';

export interface Bounds {
  readonly maxEntries: number;
  readonly maxSize: number;
}

/** What a write does: add a key by `set`, add one by `fetch`, or replace a value. */
export type Occasion = typeof ADDS | typeof LOADS | typeof REPLACES;
export const ADDS = 0;
export const LOADS = 1;
export const REPLACES = 2;

/** One tenancy of one frame. */
export interface Ticket {
  readonly frame: number;
  readonly tenancy: number;
}

export interface RoomParts {
  readonly byHash: HashView<unknown, Stored>;
  /** An empty value of the table of entries. */
  readonly empty: Stored;
  readonly frames: Frames;
  readonly totals: Totals;
  readonly clock: Clock;
  readonly tally: Tally;
}

export const ticketOf = (record: Readable): Ticket => ({
  frame: frameIn(headOf(record)),
  tenancy: stateOf(record),
});

export class Room {
  /** Whether the frame that was taken last counts just as it did for the entry evicted from it. */
  private keepsTotals = false;
  /** Whether the last victim had a record, which shows that its frame had been counted. */
  private hadRecord = false;

  constructor(
    private readonly parts: RoomParts,
    private readonly bounds: Bounds,
  ) {}

  /** For a key of the cache's type that `get` did not find. */
  noteMiss(key: unknown): void {
    if (this.parts.clock.heedsMisses) noteMiss(this.parts.byHash.hashOf(key));
  }

  /** A frame for a new entry. One that replaces another evicts nothing, and `trim` follows it. */
  admit(hash: number, size: number, expiry: number, occasion: Occasion): Ticket {
    const { frames, totals, clock } = this.parts;
    const replaces = occasion === REPLACES;
    const standing = replaces
      ? 0
      : clock.standingOfNew(hash, occasion === LOADS || wasMissed(hash));
    // With each write, so that expired entries give their memory back in a cache that is not full.
    this.vacate(this.condemnExpired());
    const ticket = this.takeFrame(size, replaces);
    frames.standings[ticket.frame] = standing;
    frames.setHash(ticket.frame, ticket.tenancy, hash);
    if (expiry !== NEVER) frames.setExpiry(ticket.frame, ticket.tenancy, expiry);
    if (!this.keepsTotals || expiry !== NEVER) totals.refresh(ticket.frame);
    return ticket;
  }

  /**
   * Comes after the record is published. An evictor condemns and then looks for the record, and the
   * writer publishes and then looks at the frame, so at least one of them sees the other.
   */
  confirm(ticket: Ticket, hash: number): void {
    if (this.parts.frames.load(ticket.frame) !== ticket.tenancy) this.erase(ticket, hash);
  }

  /** Gives back the frame, if any, of a record that is not in the table. */
  vacate(ticket: Ticket | undefined): void {
    if (ticket === undefined) return;
    this.parts.frames.vacate(ticket.frame, ticket.tenancy);
    this.parts.totals.refresh(ticket.frame);
  }

  /** Evicts until the bounds hold, but never the frame `spared`. */
  trim(spared: number): void {
    while (this.exceeds(0, 0) && this.evict(spared));
  }

  /** False if there was nothing to evict. */
  evict(spared = NO_FRAME): boolean {
    const victim = this.condemnAny(spared);
    this.vacate(victim);
    return victim !== undefined;
  }

  evictExpired(): void {
    const now = Date.now();
    for (let victim = this.condemnExpired(now); victim; victim = this.condemnExpired(now)) {
      this.vacate(victim);
    }
  }

  evictAll(): void {
    const { frames, totals } = this.parts;
    for (let frame = totals.findUsed(0); frame !== NO_FRAME; frame = totals.findUsed(frame + 1)) {
      const state = frames.load(frame);
      if (!isFree(state)) this.vacate(this.condemn({ frame, tenancy: tenancyOf(state) }));
    }
  }

  private exceeds(entries: number, bytes: number): boolean {
    const { totals } = this.parts;
    const { maxEntries, maxSize } = this.bounds;
    return totals.count + entries > maxEntries || totals.bytes + bytes > maxSize;
  }

  private takeFrame(size: number, replaces: boolean): Ticket {
    const { frames, totals } = this.parts;
    const entries = replaces ? 0 : 1;
    const bytes = replaces ? 0 : size;
    this.keepsTotals = false;
    for (;;) {
      const victim = this.exceeds(entries, bytes) ? this.condemnAny(NO_FRAME) : undefined;
      if (victim === undefined) {
        const ticket = this.takeFree(size);
        if (ticket !== undefined) return ticket;
        this.evict();
      } else if (replaces || this.exceeds(0, bytes - frames.sizeOf(victim.frame))) {
        this.vacate(victim);
      } else {
        // The victim's frame lies just behind the hand, which gives the new entry a whole round.
        const tenancy = frames.inherit(victim.frame, victim.tenancy, size);
        if (tenancy === 0) continue;
        frames.marks[victim.frame] = UNMARKED;
        this.keepsTotals = this.hadRecord && !totals.sumsSizes && !totals.hasExpiries;
        return { frame: victim.frame, tenancy };
      }
    }
  }

  private takeFree(size: number): Ticket | undefined {
    const { frames, totals } = this.parts;
    for (let frame = totals.findFree(0); frame !== NO_FRAME; frame = totals.findFree(frame + 1)) {
      const state = frames.peek(frame);
      const tenancy = isFree(state) ? frames.take(frame, state, size) : 0;
      if (tenancy === 0) continue;
      // A frame that was used before may lie just ahead of the hand.
      if (state !== 0) frames.marks[frame] = YOUNG;
      return { frame, tenancy };
    }
    return undefined;
  }

  private condemnAny(spared: number): Ticket | undefined {
    const { frames, clock } = this.parts;
    const expired = this.condemnExpired();
    if (expired !== undefined) return expired;
    for (let frame = clock.choose(spared); frame !== NO_FRAME; frame = clock.choose(spared)) {
      const state = frames.load(frame);
      if (!isFree(state)) return this.condemn({ frame, tenancy: tenancyOf(state) }, EVICTIONS);
    }
    return undefined;
  }

  private condemnExpired(time?: number): Ticket | undefined {
    const { frames, totals } = this.parts;
    if (!totals.hasExpiries) return undefined;
    const now = time ?? Date.now();
    let frame = totals.findExpired(0, now);
    for (; frame !== NO_FRAME; frame = totals.findExpired(frame + 1, now)) {
      const tenancy = tenancyOf(frames.load(frame));
      if (frames.hasExpired(frame, tenancy, now))
        return this.condemn({ frame, tenancy }, EXPIRATIONS);
    }
    return undefined;
  }

  /** The first two steps of an eviction. `reason` is what it counts as. */
  private condemn(ticket: Ticket, reason?: number): Ticket {
    const { frames, tally, clock } = this.parts;
    const isFirst = frames.condemn(ticket.frame, ticket.tenancy);
    const hash = frames.hashOf(ticket.frame, ticket.tenancy);
    if (isFirst && reason !== undefined) tally.count(reason);
    if (isFirst && reason === EVICTIONS) clock.noteEviction(ticket.frame, hash);
    this.hadRecord = this.erase(ticket, hash);
    return ticket;
  }

  /** Returns whether there was a record. */
  private erase({ frame, tenancy }: Ticket, hash: number): boolean {
    return this.parts.byHash.delete(hash, prefixOf(frame, tenancy, this.parts.empty));
  }
}
