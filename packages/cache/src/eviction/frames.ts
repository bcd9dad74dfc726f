/**
 * A frame is the right to keep one entry. The bounds count frames, and never the table's entries.
 *
 *   free ──take──▶ used ──condemn──▶ condemned ──vacate──▶ free
 *                    └──────────vacate─────────────────────▶
 *                                    condemned ──take──▶ used, by the thread that evicted it
 *
 * Each arrow is one compare-and-swap of the pair | state | size |. The state has a serial number
 * that `take` raises, so a late thread cannot act on a frame's next tenant.
 *
 * Beside the pair lies the hash of the tenant's key, by which whoever evicts finds the entry. There
 * are also three hints, on which only the choice of a victim depends. They are plain, and may be
 * stale: a mark that says the entry was read lately, its standing (clock.ts), and its expiry.
 */
import { NEVER } from '../data/record';
import { PAIR_BYTES, Pairs } from './pairs';

export const NO_FRAME = -1;

export const USED = 1;
const CONDEMNED = 2;
const FLAGS = USED | CONDEMNED;
const SERIAL_STEP = 4;
/** So that a state is a small integer in every runtime. */
const STATE_MASK = 2 ** 30 - 1;

const URGENCY_BYTES = Float64Array.BYTES_PER_ELEMENT;
const WORD_BYTES = Int32Array.BYTES_PER_ELEMENT;
// Each field is an array of its own. These are the bytes that the arrays before it have for a frame.
const URGENCIES = PAIR_BYTES;
const STAMPS = URGENCIES + URGENCY_BYTES;
const HASHES = STAMPS + WORD_BYTES;
const MARKS = HASHES + WORD_BYTES;
const STANDINGS = MARKS + 1;
export const FRAME_BYTES = STANDINGS + 1;

export const UNMARKED = 0;
export const READ = 1;
/** The entry has not been read, but has not had its whole round either. */
export const YOUNG = 2;

/** Odd, so no two tenancies get the same mask. */
const MASK_FACTOR = 0x9e3779b1;
const masked = (hash: number, tenancy: number): number => hash ^ Math.imul(tenancy, MASK_FACTOR);

/** Greater for an earlier time, and 0 for none, so that untouched memory needs no setting up. */
export const urgencyOf = (time: number): number => NEVER - time;

export const isFree = (state: number): boolean => (state & USED) === 0;

/** The state with which the frame's present tenant took it. */
export const tenancyOf = (state: number): number => state & ~CONDEMNED;

export class Frames {
  readonly pairs: Pairs;
  readonly marks: Uint8Array;
  readonly standings: Uint8Array;
  private readonly hashes: Int32Array;
  private readonly words: Uint32Array;
  private readonly urgencies: Float64Array;
  /** The tenancy that each urgency belongs to. */
  private readonly stamps: Int32Array;

  constructor(
    buffer: SharedArrayBuffer,
    readonly length: number,
  ) {
    this.pairs = new Pairs(buffer, 0, length);
    this.words = this.pairs.words;
    this.urgencies = new Float64Array(buffer, length * URGENCIES, length);
    this.stamps = new Int32Array(buffer, length * STAMPS, length);
    this.hashes = new Int32Array(buffer, length * HASHES, length);
    this.marks = new Uint8Array(buffer, length * MARKS, length);
    this.standings = new Uint8Array(buffer, length * STANDINGS, length);
  }

  /** Plain. A frame is taken before its record is published, so its reader sees no earlier state. */
  peek(frame: number): number {
    return this.words[2 * frame];
  }

  load(frame: number): number {
    this.pairs.load(frame);
    return this.pairs.first;
  }

  sizeOf(frame: number): number {
    return this.words[2 * frame + 1];
  }

  /** Writes only if the mark is not there, so that hits on a hot key share its cache line. */
  mark(frame: number): void {
    if (this.marks[frame] !== READ) this.marks[frame] = READ;
  }

  /**
   * Does nothing once the tenant has been evicted. A thread that stalls just before its swap cannot
   * undo that of a later tenant, even one with an earlier key, as each masks the hash in its own way.
   */
  setHash(frame: number, tenancy: number, hash: number): void {
    const { hashes } = this;
    for (let seen = Atomics.load(hashes, frame); this.load(frame) === tenancy; ) {
      const expected = seen;
      seen = Atomics.compareExchange(hashes, frame, expected, masked(hash, tenancy));
      if (seen === expected) return;
    }
  }

  /** An arbitrary hash if the tenant has yet to set one, or a later tenant has. */
  hashOf(frame: number, tenancy: number): number {
    return masked(Atomics.load(this.hashes, frame), tenancy);
  }

  urgencyOf(frame: number): number {
    return this.stamps[frame] === tenancyOf(this.peek(frame)) ? this.urgencies[frame] : 0;
  }

  setExpiry(frame: number, tenancy: number, expiry: number): void {
    this.urgencies[frame] = urgencyOf(expiry);
    Atomics.store(this.stamps, frame, tenancy);
  }

  /** Whether that very tenant has expired. The stamp is loaded first, which orders the plain read. */
  hasExpired(frame: number, tenancy: number, now: number): boolean {
    return Atomics.load(this.stamps, frame) === tenancy && this.urgencies[frame] >= urgencyOf(now);
  }

  /** Takes a frame that is free or condemned, in the state `from`. Returns the tenancy, or 0. */
  take(frame: number, from: number, size: number): number {
    const tenancy = (((from & ~FLAGS) + SERIAL_STEP) | USED) & STATE_MASK;
    return this.load(frame) === from && this.pairs.replace(frame, tenancy, size) ? tenancy : 0;
  }

  /** True if this call condemned the tenant, and false if it was condemned or gone already. */
  condemn(frame: number, tenancy: number): boolean {
    const { pairs } = this;
    return this.load(frame) === tenancy && pairs.replace(frame, tenancy | CONDEMNED, pairs.second);
  }

  /** Takes a frame from a condemned tenant. */
  inherit(frame: number, tenancy: number, size: number): number {
    return this.take(frame, tenancy | CONDEMNED, size);
  }

  /** Frees the frame, unless the tenant has left it already. Retries once at most. */
  vacate(frame: number, tenancy: number): void {
    while (tenancyOf(this.load(frame)) === tenancy) {
      if (this.pairs.replace(frame, tenancy & ~FLAGS, 0)) return;
    }
  }
}
