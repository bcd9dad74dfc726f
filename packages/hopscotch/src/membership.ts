/**
 * The paper's contains(), for keys that their hash stands for. Wait-free.
 *
 * A mark is stored when its key is added and erased when the key is removed, so to load it anywhere
 * is to find the key. Only a miss needs the timestamp, since the key may have moved meanwhile.
 */
import {
  type Address,
  answerAll,
  ask,
  type Lease,
  NULL,
  type Pointer,
  withdraw,
} from '@threadhash/shared-mem';
import type { Directory } from './directory';
import {
  HOP_RANGE,
  homeOf,
  lowestBit,
  overflowSlot,
  SLOTS,
  SPILLED,
  TAKEN,
  TIMESTAMP,
} from './segment';

/** Whether a slot that `hop` names holds the hash. `hop` names at least one. */
export function isMarked(
  words: Int32Array,
  bucket: Address,
  stride: number,
  hop: number,
  hash: number,
): boolean {
  let bits = hop;
  do {
    if (Atomics.load(words, bucket + 1 + lowestBit(bits) * stride) === (hash | TAKEN)) return true;
    bits &= bits - 1;
  } while (bits !== 0);
  return false;
}

export class Membership {
  /** Keeps the reads of `prefetch` from being optimized away. */
  protected touched = 0;

  constructor(
    private readonly lease: Lease,
    private readonly directory: Directory,
    private readonly stride: number,
  ) {}

  contains(hash: number): boolean {
    const { directory, stride } = this;
    const segment = directory.locate(hash);
    if (segment === NULL) return this.containsWithHelp(hash);
    const { words } = this.lease;
    const bucket = segment + SLOTS + homeOf(words, segment, hash) * stride;
    const hop = Atomics.load(words, bucket);
    if (hop === 0) return false;
    if (hop !== SPILLED) {
      if (isMarked(words, bucket, stride, hop, hash)) return true;
      if (Atomics.load(words, segment + TIMESTAMP) === directory.timestamp) return false;
    }
    return this.slowScan(segment, hash);
  }

  /** The reads of hop words are plain and racy, and what they give is never used. */
  prefetch(hashes: Int32Array, count: number): void {
    const { directory, stride } = this;
    if (!directory.isKept()) return;
    const { words } = this.lease;
    let touched = 0;
    for (let index = 0; index < count; index++) {
      const segment = directory.segmentOf(hashes[index]);
      touched ^= words[segment + SLOTS + homeOf(words, segment, hashes[index]) * stride];
    }
    this.touched = touched & 1;
  }

  /** As `prefetch`, and goes on to the slots that the hop words name. `places` gets the first of each. */
  guessSlots(hashes: Int32Array, count: number, places: Int32Array): void {
    const { directory, stride } = this;
    if (!directory.isKept()) return;
    const { words } = this.lease;
    for (let index = 0; index < count; index++) {
      const segment = directory.segmentOf(hashes[index]);
      places[index] = segment + SLOTS + homeOf(words, segment, hashes[index]) * stride;
    }
    let touched = 0;
    for (let index = 0; index < count; index++) touched ^= words[places[index]];
    for (let index = 0; index < count; index++) {
      const home = places[index];
      const hop = words[home] || 1;
      touched ^= words[home + 1 + (HOP_RANGE - 1 - Math.clz32(hop)) * stride];
      places[index] = home + lowestBit(hop) * stride;
    }
    this.touched = touched & 1;
  }

  /** Comes between unlinking a directory or a segment and retiring it. Voids the caller's pointers. */
  helpAll(): void {
    const { directory } = this;
    answerAll(this.lease, directory.root, (hash) => this.slowScan(directory.latest(hash), hash));
  }

  /** Keys move only to the right, and never into the overflow area, so none slips past this scan. */
  private slowScan(segment: Pointer, hash: number): boolean {
    const { stride } = this;
    const { words } = this.lease;
    const mark = hash | TAKEN;
    const bucket = segment + SLOTS + homeOf(words, segment, hash) * stride;
    for (let offset = 0; offset < HOP_RANGE; offset++) {
      if (Atomics.load(words, bucket + 1 + offset * stride) === mark) return true;
    }
    const probes = Atomics.load(words, overflowSlot(words, segment, stride, hash, 0));
    for (let probe = 0; probe < probes; probe++) {
      const slot = overflowSlot(words, segment, stride, hash, probe);
      if (Atomics.load(words, slot + 1) === mark) return true;
    }
    return false;
  }

  /**
   * Takes the place of a restart, which could fail without end. Whoever unlinks the directory loaded
   * here, or a segment of it, answers before retiring it. So with no answer after the refresh, they
   * were all alive in the new era.
   */
  private containsWithHelp(hash: number): boolean {
    const { lease, directory } = this;
    ask(lease, directory.root, hash);
    const block = Atomics.load(lease.words, directory.root);
    lease.refresh();
    const answer = withdraw(lease);
    if (answer !== undefined) return answer;
    directory.use(block);
    return this.slowScan(directory.segmentOf(hash), hash);
  }
}
