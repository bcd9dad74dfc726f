/**
 * Reads and writes entries. Keys and values arrive lowered, so no code of the user's runs here.
 *
 * A key's value lies in a record in the table `entries`, with its expiry and a ticket for a frame
 * (data/record.ts). Each call takes effect at its one operation on that table. A record counts as
 * absent once it has expired, or its frame has been condemned (eviction/room.ts). A write goes so:
 *
 *   1. Take a frame, evicting first if the cache is full.     killed after it: a frame with no record
 *   2. Put the key's hash in the frame.
 *   3. Publish the record, and vacate the frame of the        killed between: the same, for the old one
 *      one that it replaced.
 *   4. Confirm that the frame was not evicted meanwhile, or else erase the record.
 *   5. Evict until the bounds hold.                           killed before it: the next write does so
 *
 * A frame with no record counts towards `size` until it is evicted, so kills never add up to more
 * than the bounds. A thread that is evicted during 2 or 3 and then killed before 4 leaves a record
 * with no frame. That is absent to every reader, and costs only its memory.
 */
import { type FlatMap, type HashView, OutOfMemoryError, ValueView } from '@threadhash/flat';
import {
  Copy,
  expiresIn,
  frameIn,
  headOf,
  isLoadingIn,
  isMarker,
  loadIdOf,
  type Payload,
  type Readable,
  recordOf,
  type Stored,
  stateOf,
  timeOf,
} from './data/record';
import type { Famine } from './eviction/famine';
import type { Frames } from './eviction/frames';
import {
  ADDS,
  type Bounds,
  type Occasion,
  REPLACES,
  Room,
  type RoomParts,
  ticketOf,
} from './eviction/room';
import type { Totals } from './eviction/totals';
import type { Bells } from './signals/bells';
import { DROPPED, EXPIRATIONS, type Tally } from './signals/tally';

/** A full arena loses this share of its entries at once, so that most writes find room. */
const EVICTED_SHARE = 1 / 64;

/** Up to this many keys for each entry, what killed threads have left is not worth a sweep. */
const TOLERATED_KEYS = 17 / 16;

const NO_KEY = Symbol();

// What a key holds.
const NOTHING = 0;
const MARKER = 1;
const LIVE_RECORD = 2;

const hasExpired = (record: Readable, head: number): boolean =>
  expiresIn(head) && timeOf(record) <= Date.now();

export interface Write {
  readonly key: unknown;
  readonly payload: Payload;
  readonly size: number;
  readonly expiry: number;
}

export class Store {
  private readonly found: ValueView<unknown, Stored>;
  private readonly byHash: HashView<unknown, Stored>;
  private readonly frames: Frames;
  private readonly totals: Totals;
  private readonly tally: Tally;
  readonly room: Room;
  /** The key that was last found absent. It is often the next to be set. */
  private missed: unknown = NO_KEY;

  constructor(
    readonly entries: FlatMap<unknown, Stored>,
    parts: RoomParts,
    bounds: Bounds,
    private readonly bells: Bells,
    private readonly famine: Famine,
  ) {
    this.found = new ValueView(entries);
    this.byHash = parts.byHash;
    this.frames = parts.frames;
    this.totals = parts.totals;
    this.tally = parts.tally;
    this.room = new Room(parts, bounds);
  }

  size(): number {
    this.room.evictExpired();
    return this.totals.count;
  }

  /**
   * The key's live record where it lies, which must be read before any other call in the arena.
   * `isUse` protects the entry from eviction.
   */
  find(key: unknown, isUse: boolean): Readable | undefined {
    return this.look(key, isUse) === LIVE_RECORD ? this.found : undefined;
  }

  /** The key's live record, which this protects from eviction, or the marker of its load. */
  read(key: unknown): Copy | undefined {
    return this.look(key, true) === NOTHING ? undefined : new Copy(this.found.slice(0));
  }

  set(write: Write): void {
    const { entries } = this;
    const { key } = write;
    const replaces = key !== this.missed && entries.has(key);
    const stored = this.write(write, replaces ? REPLACES : ADDS, (record) => {
      const old = entries.swap(key, record);
      if (old !== undefined) this.forget(new Copy(old));
      return true;
    });
    // As if the value had been stored and evicted. The old one must not outlive it.
    if (stored === undefined) this.delete(key);
  }

  /**
   * Steps 1 to 5. Returns the record, unless `publish` declined or another thread holds the arena's
   * memory. REPLACES is a guess: if it is wrong, an entry is evicted needlessly or late.
   */
  write(
    write: Write,
    occasion: Occasion,
    publish: (record: Stored) => boolean,
  ): Stored | undefined {
    const { room } = this;
    const { key, payload, size, expiry } = write;
    const hash = this.byHash.hashOf(key);
    this.missed = NO_KEY;
    return this.withMemory(() => {
      const ticket = room.admit(hash, size, expiry, occasion);
      const record = recordOf(payload, ticket.frame, ticket.tenancy, expiry);
      let isPublished = false;
      try {
        isPublished = publish(record);
      } finally {
        if (!isPublished) room.vacate(ticket);
      }
      if (!isPublished) return undefined;
      if (occasion === REPLACES) this.frames.mark(ticket.frame);
      this.famine.end();
      room.confirm(ticket, hash);
      room.trim(ticket.frame);
      return record;
    });
  }

  delete(key: unknown): boolean {
    const taken = this.entries.take(key);
    if (taken === undefined) return false;
    const old = new Copy(taken);
    const wasLive = !isMarker(old) && this.holdsFrame(old) && !hasExpired(old, headOf(old));
    this.forget(old);
    return wasLive;
  }

  clear(): void {
    for (const key of this.entries.keys()) this.delete(key);
    this.room.evictAll();
  }

  /** Removes dead markers, and records with no frame, if there may be many. */
  sweep(isDead: (marker: Readable) => boolean): void {
    if (this.entries.size <= this.totals.count * TOLERATED_KEYS) return;
    this.entries.deleteIf((value) => {
      const stored = new Copy(value);
      return isMarker(stored) ? isDead(stored) : !this.holdsFrame(stored);
    });
  }

  /**
   * Runs `attempt`, evicting for as long as the arena is too full. Undefined if that is no help,
   * which counts as a dropped write.
   */
  withMemory<T>(attempt: () => T): T | undefined {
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
        this.tally.count(DROPPED);
        return undefined;
      }
    }
  }

  /** Says what the key holds, and leaves that in `found`. */
  private look(key: unknown, isUse: boolean): number {
    const { found, frames } = this;
    while (found.find(key)) {
      const head = headOf(found);
      if (isLoadingIn(head)) return MARKER;
      const frame = frameIn(head);
      if (frames.peek(frame) === stateOf(found) && !hasExpired(found, head)) {
        if (isUse) frames.mark(frame);
        return LIVE_RECORD;
      }
      // A newer record may have replaced it, so the key is looked up again.
      this.discard(key, new Copy(found.slice(0)));
    }
    this.missed = key;
    return NOTHING;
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

  private holdsFrame(record: Readable): boolean {
    return this.frames.peek(frameIn(headOf(record))) === stateOf(record);
  }

  private discard(key: unknown, record: Copy): void {
    if (!this.entries.compareAndDelete(key, record.stored)) return;
    if (this.holdsFrame(record)) this.tally.count(EXPIRATIONS);
    this.forget(record);
  }

  /** For the one thread that took it out of the table. */
  private forget(old: Copy): void {
    if (isMarker(old)) this.bells.ring(loadIdOf(old));
    else this.room.vacate(ticketOf(old));
  }
}
