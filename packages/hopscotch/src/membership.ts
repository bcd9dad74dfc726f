/**
 * The paper's contains(), for keys that their hash stands for. Wait-free.
 *
 * A mark is stored when its key is added and erased when the key is removed, so to load it anywhere
 * is to find the key. Only a miss needs the timestamp, since the key may have moved meanwhile.
 */
import { answerAll, ask, type Lease, NULL, type Pointer, withdraw } from '@threadhash/shared-mem';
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

export class Membership {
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
    let hop = Atomics.load(words, bucket);
    if (hop === 0) return false;
    if (hop !== SPILLED) {
      const mark = hash | TAKEN;
      do {
        if (Atomics.load(words, bucket + 1 + lowestBit(hop) * stride) === mark) return true;
        hop &= hop - 1;
      } while (hop !== 0);
      if (Atomics.load(words, segment + TIMESTAMP) === directory.timestamp) return false;
    }
    return this.slowScan(segment, hash);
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
