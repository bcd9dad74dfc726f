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
 * Beside the pair lie two hints, on which only the choice of a victim depends. They are plain, and
 * may be stale: a mark that says the entry was read lately, and its expiry.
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
const STAMP_BYTES = Int32Array.BYTES_PER_ELEMENT;
/** The pair, the urgency, its stamp, and the mark. */
export const FRAME_BYTES = PAIR_BYTES + URGENCY_BYTES + STAMP_BYTES + 1;

/** Greater for an earlier time, and 0 for none, so that untouched memory needs no setting up. */
export const urgencyOf = (time: number): number => NEVER - time;

export const isFree = (state: number): boolean => (state & USED) === 0;

/** The state with which the frame's present tenant took it. */
export const tenancyOf = (state: number): number => state & ~CONDEMNED;

export class Frames {
  readonly pairs: Pairs;
  readonly marks: Uint8Array;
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
    this.urgencies = new Float64Array(buffer, length * PAIR_BYTES, length);
    this.stamps = new Int32Array(buffer, length * (PAIR_BYTES + URGENCY_BYTES), length);
    this.marks = new Uint8Array(buffer, length * (FRAME_BYTES - 1), length);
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

  /** Writes only if the mark is clear, so that hits on a hot key share its cache line. */
  mark(frame: number): void {
    if (this.marks[frame] === 0) this.marks[frame] = 1;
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
