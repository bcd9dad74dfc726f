/**
 * Learns how much longer an entry that has been read should stay than one that has not.
 *
 * An evicted entry leaves a ghost for a while: its key's hash, and whether it had been read. A key that
 * is written again while its ghost is there was evicted too soon. If that befalls more of the entries
 * that had been read than chance would explain, the reward for a read doubles, and if fewer, it halves.
 * Ghosts as the guide for such a balance are from Megiddo and Modha's ARC.
 *
 * Ghosts are slow to show that other keys have become popular, as entries with credit are seldom
 * evicted. So the reward falls to 0, which voids all credit, once those entries are read far less.
 *
 *   | the words below | … | ghost | ghost | … |
 *
 * All of it is hints, read and written plainly. A race or a kill loses a count or a ghost, and no more.
 */
const REWARD = 0;
// These two only rise, and wrap. Were they reset, a racing thread would often undo that.
const EVICTIONS = 1;
/** How often the hand has found that an entry with credit was read again. */
const REREADS = 2;
// What they were when the hand last met a mark of a read, at the last review, and after the last round.
const EVICTIONS_AT_READ = 3;
const EVICTIONS_AT_REVIEW = 4;
const EVICTIONS_AT_ROUND = 5;
const REREADS_AT_ROUND = 6;
/** The rereads that lately came to RATE_SCALE evictions. */
const USUAL_RATE = 7;
// Each of these is two counts: for entries that had not been read, and for those that had.
const EVICTED = 8;
const RETURNED = 10;
const GHOSTS = 16;
/** The lowest bit of a ghost. The others are those of the hash. */
const WAS_READ = 1;

const GREATEST_REWARD = 15;
/** A review comes after a quarter of the entries have been evicted, but needs this many to go by. */
const LEAST_REVIEWED = 64;
const REVIEWS_FOR_TURNOVER = 4;
/** How many standard deviations from chance count as evidence. */
const EVIDENCE = 1.5;
const RATE_SCALE = 1024;
/** Below this share of the usual rate of rereads, other keys have become popular. */
const SHIFTED_SHARE = 0.4;

/** A power of two from a quarter to half of the entries. Older ghosts say less about the balance. */
const ghostsFor = (entries: number): number => 1 << Math.max(30 - Math.clz32(entries), 0);

export const bytesOfHistory = (frames: number): number =>
  (GHOSTS + ghostsFor(frames)) * Int32Array.BYTES_PER_ELEMENT;

const placeOf = (hash: number, entries: number): number =>
  GHOSTS + ((hash >>> 1) & (ghostsFor(entries) - 1));

export class History {
  private readonly words: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
  }

  /** The further rounds of the hand that a read earns. It starts at 0, which is plain CLOCK. */
  get reward(): number {
    return this.words[REWARD];
  }

  noteRead(hadCredit: boolean): void {
    const { words } = this;
    words[EVICTIONS_AT_READ] = words[EVICTIONS];
    if (hadCredit) words[REREADS]++;
  }

  /** `entries` is how many the cache holds. */
  noteEviction(hash: number, wasRead: boolean, entries: number): void {
    const { words } = this;
    words[placeOf(hash, entries)] = (hash & ~WAS_READ) | +wasRead;
    words[EVICTED + +wasRead]++;
    words[EVICTIONS]++;
    // When nothing is read any more, what was read before must not keep newer entries out.
    if (this.evictionsSince(EVICTIONS_AT_READ) > entries / 2) words[REWARD] = 0;
    const period = Math.max(entries / REVIEWS_FOR_TURNOVER, LEAST_REVIEWED);
    if (this.evictionsSince(EVICTIONS_AT_REVIEW) >= period) this.review();
  }

  /** Follows each round of the hand. Part of a round would mislead, as popular entries lie together. */
  noteRound(): void {
    const { words } = this;
    const evictions = this.evictionsSince(EVICTIONS_AT_ROUND);
    if (evictions < LEAST_REVIEWED) return;
    const rate = (((words[REREADS] - words[REREADS_AT_ROUND]) | 0) * RATE_SCALE) / evictions;
    words[EVICTIONS_AT_ROUND] = words[EVICTIONS];
    words[REREADS_AT_ROUND] = words[REREADS];
    if (rate < SHIFTED_SHARE * words[USUAL_RATE]) {
      words[REWARD] = 0;
      words.fill(0, EVICTED, GHOSTS);
    }
    words[USUAL_RATE] = words[REWARD] === 0 ? 0 : (words[USUAL_RATE] + rate) / 2;
  }

  /** For a key that is being added. Returns whether it had a ghost. */
  noteArrival(hash: number, entries: number): boolean {
    const { words } = this;
    const place = placeOf(hash, entries);
    const ghost = words[place];
    if (ghost === 0 || (ghost ^ hash) >>> 1 !== 0) return false;
    words[place] = 0;
    words[RETURNED + (ghost & WAS_READ)]++;
    return true;
  }

  /** Signed, as a thread that was held up in the middle of counting sets the count back. */
  private evictionsSince(event: number): number {
    return (this.words[EVICTIONS] - this.words[event]) | 0;
  }

  private review(): void {
    const { words, reward } = this;
    words[EVICTIONS_AT_REVIEW] = words[EVICTIONS];
    const readShare = words[EVICTED + WAS_READ] / (words[EVICTED] + words[EVICTED + WAS_READ]);
    const expected = (words[RETURNED] + words[RETURNED + WAS_READ]) * readShare;
    const excess = words[RETURNED + WAS_READ] - expected;
    const margin = EVIDENCE * Math.sqrt(expected * (1 - readShare));
    if (excess > margin) words[REWARD] = Math.min(2 * reward + 1, GREATEST_REWARD);
    else if (excess < -margin) words[REWARD] = reward >> 1;
    // Older counts weigh less and less.
    for (let count = EVICTED; count <= RETURNED + WAS_READ; count++) words[count] >>= 1;
  }
}
