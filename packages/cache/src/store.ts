/**
 * Reads and writes entries. Keys and values arrive lowered, so no code of the user's runs here.
 *
 * A key's value lies in a record in the table `entries`, with its expiry and a ticket for a frame
 * (data/record.ts). Each call takes effect at its one operation on that table. A record counts as
 * absent once it has expired, or its frame has been condemned (eviction/room.ts). A write goes so:
 *
 *   1. Take a frame, evicting first if the cache is full.     killed after it: a frame with no record
 *   2. Register the key as the frame's tenant.
 *   3. Publish the record, and release the frame of the       killed between: the same, for the old one
 *      one that it replaced.
 *   4. Confirm that the frame was not evicted meanwhile, or else erase the record.
 *   5. Evict until the bounds hold.                           killed before it: the next write does so
 *
 * A frame with no record counts towards `size` until it is evicted, so kills never add up to more
 * than the bounds. A thread that is evicted during 2 or 3 and then killed before 4 leaves a tenant
 * or a record with no frame. That is absent to every reader, and costs only its memory.
 */
import { type FlatMap, OutOfMemoryError } from '@threadhash/flat';
import {
  expiresIn,
  frameIn,
  frameOf,
  hasExpired,
  headOf,
  isLoadingIn,
  isMarker,
  loadIdOf,
  type Payload,
  recordOf,
  type Stored,
  stateOf,
} from './data/record';
import type { Famine } from './eviction/famine';
import type { Frames } from './eviction/frames';
import { type Bounds, Room, type RoomParts, ticketOf } from './eviction/room';
import type { Totals } from './eviction/totals';
import type { Bells } from './signals/bells';
import { DROPPED, EXPIRATIONS, type Tally } from './signals/tally';

/** A full arena loses this share of its entries at once, so that most writes find room. */
const EVICTED_SHARE = 1 / 64;

/** Up to this many keys for each entry, what killed threads have left is not worth a sweep. */
const TOLERATED_KEYS = 17 / 16;

const NO_KEY = Symbol();

export interface Write {
  readonly key: unknown;
  readonly payload: Payload;
  readonly size: number;
  readonly expiry: number;
}

export class Store {
  readonly entries: FlatMap<unknown, Stored>;
  private readonly frames: Frames;
  private readonly totals: Totals;
  private readonly tally: Tally;
  private readonly room: Room;
  /** The key that was last found absent. It is often the next to be set. */
  private missed: unknown = NO_KEY;

  constructor(
    parts: RoomParts,
    bounds: Bounds,
    private readonly bells: Bells,
    private readonly famine: Famine,
  ) {
    this.entries = parts.entries;
    this.frames = parts.frames;
    this.totals = parts.totals;
    this.tally = parts.tally;
    this.room = new Room(parts, bounds);
  }

  size(): number {
    this.room.evictExpired();
    return this.totals.count;
  }

  /** The key's live record, or the marker of its load. `isUse` protects the entry from eviction. */
  read(key: unknown, isUse: boolean): Stored | undefined {
    for (;;) {
      const stored = this.entries.get(key);
      if (stored === undefined) {
        this.missed = key;
        return undefined;
      }
      const head = headOf(stored);
      if (isLoadingIn(head)) return stored;
      const frame = frameIn(head);
      if (this.frames.peek(frame) === stateOf(stored) && !(expiresIn(head) && hasExpired(stored))) {
        if (isUse) this.frames.mark(frame);
        return stored;
      }
      // A newer record may have replaced it, so the key is looked up again.
      this.discard(key, stored);
    }
  }

  /** The key's live record, without protecting it. */
  peek(key: unknown): Stored | undefined {
    const stored = this.read(key, false);
    return stored === undefined || isMarker(stored) ? undefined : stored;
  }

  set(write: Write): void {
    const { entries } = this;
    const { key } = write;
    const stored = this.write(write, key !== this.missed && entries.has(key), (record) => {
      this.forget(entries.swap(key, record));
      return true;
    });
    // As if the value had been stored and evicted. The old one must not outlive it.
    if (stored === undefined) this.delete(key);
  }

  /**
   * Steps 1 to 5. Returns the record, unless `publish` declined or another thread holds the arena's
   * memory. `replaces` is a guess: if it is wrong, an entry is evicted needlessly or late.
   */
  write(write: Write, replaces: boolean, publish: (record: Stored) => boolean): Stored | undefined {
    const { room } = this;
    const { key, payload, size, expiry } = write;
    this.missed = NO_KEY;
    return this.withMemory(() => {
      const ticket = room.admit(size, expiry, replaces);
      const record = recordOf(payload, ticket.frame, ticket.tenancy, expiry);
      let isPublished = false;
      try {
        room.register(ticket, key);
        isPublished = publish(record);
      } finally {
        if (!isPublished) room.release(ticket);
      }
      if (!isPublished) return undefined;
      if (replaces) this.frames.mark(ticket.frame);
      this.famine.end();
      room.confirm(ticket, key);
      room.trim(ticket.frame);
      return record;
    });
  }

  delete(key: unknown): boolean {
    const old = this.entries.take(key);
    if (old === undefined) return false;
    const wasLive = !isMarker(old) && this.holdsFrame(old) && !hasExpired(old);
    this.forget(old);
    return wasLive;
  }

  clear(): void {
    for (const key of this.entries.keys()) this.delete(key);
    this.room.evictAll();
  }

  /** Removes dead markers, and records with no frame, if there may be many. */
  sweep(isDead: (marker: Stored) => boolean): void {
    if (this.entries.size <= this.totals.count * TOLERATED_KEYS) return;
    this.entries.deleteIf((stored) =>
      isMarker(stored) ? isDead(stored) : !this.holdsFrame(stored),
    );
  }

  /**
   * Runs `attempt`, evicting for as long as the arena is too full. Undefined if that is no help,
   * which counts as a dropped write unless only a load's marker was lost.
   */
  withMemory<T>(attempt: () => T, isWrite = true): T | undefined {
    for (let evicted = 0; ; ) {
      try {
        return attempt();
      } catch (error) {
        if (!(error instanceof OutOfMemoryError)) throw error;
        const more = this.evictFor(error, evicted);
        evicted += more;
        if (more > 0) continue;
        if (error.pinnedBy.length === 0) throw error;
        this.famine.begin();
        if (isWrite) this.tally.count(DROPPED);
        return undefined;
      }
    }
  }

  /** Evicts the next few for a write that has evicted so many already. Returns how many. */
  private evictFor({ pinnedBy }: OutOfMemoryError, evicted: number): number {
    const { count } = this.totals;
    let wanted = Math.max(Math.ceil(count * EVICTED_SHARE), evicted, 1);
    // That thread may hold all that is evicted, and waiting for it would be a lock.
    if (pinnedBy.length > 0) wanted = Math.min(wanted, this.famine.allowance(count, evicted));
    let done = 0;
    while (done < wanted && this.room.evict()) done++;
    return done;
  }

  private holdsFrame(record: Stored): boolean {
    return this.frames.peek(frameOf(record)) === stateOf(record);
  }

  private discard(key: unknown, record: Stored): void {
    if (!this.entries.compareAndDelete(key, record)) return;
    if (this.holdsFrame(record)) this.tally.count(EXPIRATIONS);
    this.forget(record);
  }

  /** For the one thread that took it out of the table. */
  private forget(old: Stored | undefined): void {
    if (old === undefined) return;
    if (isMarker(old)) this.bells.ring(loadIdOf(old));
    else this.room.release(ticketOf(old));
  }
}
