/**
 * The number of used frames, the sum of their sizes, and their earliest expiry.
 *
 * A counter that each writer adds to would be wrong for good after a kill between the write and the
 * addition. Here nothing is ever added. The frames are the leaves of a tree, and whoever changes one
 * computes each node above it afresh from that node's children, as in Jayanti's f-arrays. What a
 * killed thread leaves stale is put right by the next thread to pass that way.
 *
 *   node:  | count | version |   | bytes | version |   | urgency |
 *
 * A sum is swapped in with its version, so none can replace a later one. The children are read
 * plainly: a change to one happens before its own thread's swap of the node, and every later sum
 * starts by loading that swap's result. The urgency is stored plainly before the count's swap, and
 * so is stored again if it may have overwritten a later one.
 */
import { type Frames, isFree, NO_FRAME, USED, urgencyOf } from './frames';
import { PAIR_BYTES, Pairs } from './pairs';

const FAN_SHIFT = 5;
/** The children of a node. The number of frames is a multiple of it. */
export const FAN = 1 << FAN_SHIFT;
const NODE_BYTES = 3 * PAIR_BYTES;
const ALL_BITS = -1;
const GREATEST_SUM = 2 ** 32 - 1;

export const roundUpToFan = (length: number): number => Math.ceil(length / FAN) * FAN;

/** Where each level of nodes starts, from the parents of the frames up to the root. */
function levelsFor(frames: number): number[] {
  const starts = [0];
  for (let nodes = frames / FAN; nodes > 1; nodes = Math.ceil(nodes / FAN)) {
    starts.push(starts[starts.length - 1] + roundUpToFan(nodes));
  }
  return starts;
}

export const bytesOfTotals = (frames: number): number =>
  ((levelsFor(frames).pop() as number) + 1) * NODE_BYTES;

/** Adds up one word of each of a node's children. */
function sumOf(words: Uint32Array, first: number, mask: number): number {
  let sum = 0;
  for (let at = first; at < first + 2 * FAN; at += 2) sum += (words[at] & mask) >>> 0;
  return Math.min(sum, GREATEST_SUM);
}

/** Whether a search should enter a node. At level -1 the node is a frame. */
type Test = (level: number, node: number) => boolean;

export class Totals {
  private readonly starts: number[];
  private readonly root: number;
  private readonly counts: Pairs;
  private readonly sizes: Pairs;
  private readonly urgencies: Float64Array;

  constructor(
    buffer: SharedArrayBuffer,
    private readonly frames: Frames,
    /** Without it, `bytes` stays 0. */
    readonly sumsSizes: boolean,
  ) {
    this.starts = levelsFor(frames.length);
    this.root = this.starts[this.starts.length - 1];
    const nodes = this.root + 1;
    this.counts = new Pairs(buffer, 0, nodes);
    this.sizes = new Pairs(buffer, nodes * PAIR_BYTES, nodes);
    this.urgencies = new Float64Array(buffer, 2 * nodes * PAIR_BYTES, nodes);
  }

  get count(): number {
    return Atomics.load(this.counts.words, 2 * this.root);
  }

  get bytes(): number {
    return this.sumsSizes ? Atomics.load(this.sizes.words, 2 * this.root) : 0;
  }

  /** Whether any entry has an expiry. */
  get hasExpiries(): boolean {
    return this.urgencies[this.root] > 0;
  }

  /** Computes the nodes above a frame afresh. Lock-free. */
  refresh(frame: number): void {
    const { starts, counts, sizes } = this;
    const leaves = this.frames.pairs.words;
    let node = frame;
    for (let level = 0; level < starts.length; level++) {
      node >>= FAN_SHIFT;
      const at = starts[level] + node;
      const isLowest = level === 0;
      const first = (isLowest ? 0 : starts[level - 1]) + node * FAN;
      let sum: number;
      do {
        counts.load(at);
        const urgency = this.urgencyAmong(isLowest, first);
        if (this.urgencies[at] !== urgency) this.urgencies[at] = urgency;
        sum = isLowest ? sumOf(leaves, 2 * first, USED) : sumOf(counts.words, 2 * first, ALL_BITS);
      } while (!counts.replace(at, sum, counts.second + 1));
      if (!this.sumsSizes) continue;
      do {
        sizes.load(at);
        sum = isLowest
          ? sumOf(leaves, 2 * first + 1, ALL_BITS)
          : sumOf(sizes.words, 2 * first, ALL_BITS);
      } while (!sizes.replace(at, sum, sizes.second + 1));
    }
  }

  /** The first used frame from `from` on. */
  findUsed(from: number): number {
    if (from < this.frames.length && !isFree(this.frames.peek(from))) return from;
    return this.find(from, (level, node) =>
      level < 0 ? !isFree(this.frames.peek(node)) : this.countAt(level, node) > 0,
    );
  }

  /** The first free frame from `from` on. Low frames come first, so that high ones stay untouched. */
  findFree(from: number): number {
    const { frames } = this;
    return this.find(from, (level, node) => {
      if (level < 0) return isFree(frames.peek(node));
      const span = FAN << (level * FAN_SHIFT);
      return this.countAt(level, node) < Math.min(span, frames.length - node * span);
    });
  }

  findExpired(from: number, now: number): number {
    const due = urgencyOf(now);
    return this.find(from, (level, node) =>
      level < 0
        ? this.frames.urgencyOf(node) >= due
        : this.urgencies[this.starts[level] + node] >= due,
    );
  }

  private countAt(level: number, node: number): number {
    return this.counts.words[2 * (this.starts[level] + node)];
  }

  private urgencyAmong(areFrames: boolean, first: number): number {
    let most = 0;
    for (let child = first; child < first + FAN; child++) {
      const urgency = areFrames ? this.frames.urgencyOf(child) : this.urgencies[child];
      if (urgency > most) most = urgency;
    }
    return most;
  }

  private find(from: number, test: Test): number {
    return this.search(this.starts.length - 1, 0, from, test);
  }

  private search(level: number, node: number, from: number, test: Test): number {
    const childShift = level * FAN_SHIFT;
    const firstFrame = node << (childShift + FAN_SHIFT);
    if (firstFrame >= this.frames.length || !test(level, node)) return NO_FRAME;
    if (level < 0) return node;
    for (let child = Math.max(firstFrame, from) >> childShift; child < (node + 1) * FAN; child++) {
      const frame = this.search(level - 1, child, from, test);
      if (frame !== NO_FRAME) return frame;
    }
    // The node promised what none of its children has, so it is stale.
    if (from <= firstFrame) this.refresh(firstFrame);
    return NO_FRAME;
  }
}
