/**
 * Chooses victims by Corbató's CLOCK. A hand goes round the used frames. It clears the mark of each
 * that was read since it last came by, and stops at the first that was not. Threads that race may
 * choose the same victim, which costs nothing but time.
 *
 * A read may also earn an entry credit: further rounds for which the hand spares it. How many is for
 * history.ts to say. A frame's standing is its credit, and whether its entry has ever been read.
 */
import { type Frames, NO_FRAME, READ, UNMARKED } from './frames';
import type { History } from './history';
import { FAN, type Totals } from './totals';

const CREDIT = 0x7f;
const WAS_READ = 0x80;
/** An entry can save up the rewards of so many rounds. */
const SAVED_REWARDS = 4;
/** What a value stored unasked starts with. With one, it would often go before those already read. */
const UNASKED_REWARDS = 2;
/** Having taken credit from so many entries, the hand settles for the one that had least. */
const PATIENCE = 256;
/** The most frames that it passes for one victim, which bounds the pause in a large cache. */
const LONGEST_SWEEP = 2 ** 16;

const LINE_BYTES = 64;
/** Every eviction moves the hand, so it lies a cache line away from whatever is allocated beside it. */
export const CLOCK_BYTES = 2 * LINE_BYTES;

export class Clock {
  private readonly hand: Int32Array;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly frames: Frames,
    private readonly totals: Totals,
    private readonly history: History,
  ) {
    this.hand = new Int32Array(buffer, LINE_BYTES, 1);
  }

  /**
   * The standing with which a key that is being added starts. It counts as read if it was evicted too
   * soon, or if no miss led to the write: whoever stores a value unasked means to read it later.
   */
  standingOfNew(hash: number, followsMiss: boolean): number {
    const { history } = this;
    const hasReturned = history.noteArrival(hash, this.totals.count);
    const credit = history.reward * (followsMiss ? +hasReturned : UNASKED_REWARDS);
    return credit > 0 ? WAS_READ | credit : 0;
  }

  /** Whether `standingOfNew` has any use for knowing of misses. */
  get heedsMisses(): boolean {
    return this.history.reward > 0;
  }

  /** For the thread that condemned the victim. */
  noteEviction(frame: number, hash: number): void {
    const wasRead = (this.frames.standings[frame] & WAS_READ) !== 0;
    this.history.noteEviction(hash, wasRead, this.totals.count);
  }

  /** NO_FRAME if no frame but `spared` is used. */
  choose(spared: number): number {
    const { marks, standings } = this.frames;
    const { reward } = this.history;
    const mostCredit = SAVED_REWARDS * reward;
    const start = Atomics.load(this.hand, 0);
    // Readers could mark frames as fast as the hand clears them, so after one round any will do.
    let chances = Math.min(this.totals.count, LONGEST_SWEEP);
    let patience = PATIENCE;
    let poorest = NO_FRAME;
    let leastCredit = CREDIT;
    for (let from = start; ; ) {
      let frame = this.advance(from);
      if (frame === spared && frame !== NO_FRAME) frame = this.advance(frame + 1);
      if (frame === NO_FRAME || frame === spared) return NO_FRAME;
      from = frame + 1;
      const mark = marks[frame];
      const credit = Math.min(standings[frame] & CREDIT, mostCredit);
      if (mark === UNMARKED && credit < leastCredit) {
        poorest = frame;
        leastCredit = credit;
      }
      if (leastCredit === 0 || patience === 0 || chances-- <= 0) {
        const hasMoved = Atomics.compareExchange(this.hand, 0, start, from) === start;
        if (hasMoved && from <= start) this.history.noteRound();
        return poorest === NO_FRAME ? frame : poorest;
      }
      if (mark === UNMARKED) {
        standings[frame] = WAS_READ | (credit - 1);
        patience--;
        continue;
      }
      marks[frame] = UNMARKED;
      if (mark !== READ) continue;
      standings[frame] = WAS_READ | Math.min(credit + reward, mostCredit);
      this.history.noteRead(credit > 0);
    }
  }

  private advance(from: number): number {
    const { totals } = this;
    const ahead = totals.findUsed(from);
    const frame = ahead === NO_FRAME ? totals.findUsed(0) : ahead;
    // On entering a node's frames, so that no total stays stale for more than a round.
    const isNewNode = ahead === NO_FRAME || frame - (frame % FAN) >= from;
    if (isNewNode && frame !== NO_FRAME) totals.refresh(frame);
    return frame;
  }
}
