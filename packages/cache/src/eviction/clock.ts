/**
 * Chooses victims by Corbató's CLOCK. A hand goes round the used frames. It clears the mark of each
 * that was read since it last came by, and stops at the first that was not. Threads that race may
 * choose the same victim, which costs nothing but time.
 */
import { type Frames, NO_FRAME } from './frames';
import { FAN, type Totals } from './totals';

const LINE_BYTES = 64;
/** Every eviction moves the hand, so it lies a cache line away from whatever is allocated beside it. */
export const CLOCK_BYTES = 2 * LINE_BYTES;

export class Clock {
  private readonly hand: Int32Array;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly frames: Frames,
    private readonly totals: Totals,
  ) {
    this.hand = new Int32Array(buffer, LINE_BYTES, 1);
  }

  /** NO_FRAME if no frame but `spared` is used. */
  choose(spared: number): number {
    const { marks } = this.frames;
    const start = Atomics.load(this.hand, 0);
    // Readers could mark frames as fast as the hand clears them, so after one round any will do.
    let chances = this.totals.count;
    for (let from = start; ; ) {
      let frame = this.advance(from);
      if (frame === spared && frame !== NO_FRAME) frame = this.advance(frame + 1);
      if (frame === NO_FRAME || frame === spared) return NO_FRAME;
      from = frame + 1;
      if (marks[frame] === 0 || chances-- <= 0) {
        Atomics.compareExchange(this.hand, 0, start, from);
        return frame;
      }
      marks[frame] = 0;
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
