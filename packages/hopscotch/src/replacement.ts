/**
 * Puts new segments in the place of locked ones, which lookups go on reading until the root changes.
 *
 * Each block involved is noted beside the lock. Whether the replacement took place shows in the
 * directory, so the same `settle` ends it for the thread itself and for the heir of a killed one.
 * The notes are plain words, which the lock guards.
 */
import {
  type Address,
  type BlockVisitor,
  type Lease,
  NULL,
  type Pointer,
} from '@threadhash/shared-mem';
import type { Builder } from './builder';
import type { Directory } from './directory';
import { LOCKED_HASH, type SegmentLocks } from './locks';
import type { Membership } from './membership';
import { REPLACED, TIMESTAMP } from './segment';

/** The locked segment, or NULL when no replacement is under way. Noted first, and cleared last. */
const OLD_SEGMENT = LOCKED_HASH + 1;
const OLD_BUDDY = OLD_SEGMENT + 1;
const OLD_DIRECTORY = OLD_BUDDY + 1;
const NEW_SEGMENTS = OLD_DIRECTORY + 1;
const NEW_DIRECTORY = NEW_SEGMENTS + 2;

export class Replacement {
  private notes: Address = NULL;
  private built: Pointer[] = [];

  constructor(
    private readonly lease: Lease,
    private readonly directory: Directory,
    private readonly locks: SegmentLocks,
    private readonly builder: Builder,
    private readonly membership: Membership,
  ) {}

  /**
   * Replaces a locked segment, and perhaps its buddy, with what `build` makes by calling `add`.
   * False, with nothing changed, if there is no room. Voids the caller's other pointers.
   */
  run(old: readonly Pointer[], build: () => boolean): boolean {
    const lock = this.locks.lockOf(old[0]);
    this.notes = this.locks.mutexes.dataOf(lock);
    this.built = [];
    this.lease.words.set(old, this.notes + OLD_SEGMENT);
    const replaced = build() && this.publish(old);
    this.settle(lock);
    return replaced;
  }

  /** Builds the segment that the builder has planned. NULL if there is no room. */
  add(prefix: number): Pointer {
    const segment = this.builder.allocate(prefix);
    if (segment === NULL) return NULL;
    this.lease.words[this.notes + NEW_SEGMENTS + this.built.length] = segment;
    this.built.push(segment);
    this.builder.fill(segment);
    return segment;
  }

  /** Retires the old blocks if the replacement took place, and otherwise frees the new ones. */
  settle(lock: number): void {
    const { lease } = this;
    const notes = this.locks.mutexes.dataOf(lock);
    if (lease.words[notes + OLD_SEGMENT] === NULL) return;
    const tookPlace = this.tookPlace(lock);
    if (tookPlace) this.membership.helpAll();
    for (let note = NEW_DIRECTORY; note >= OLD_SEGMENT; note--) {
      const block = lease.words[notes + note];
      // Cleared first: a kill can strand a block, but never leave one to be freed twice.
      lease.words[notes + note] = NULL;
      if (block === NULL || !isLeftOver(note, tookPlace)) continue;
      if (tookPlace) lease.retire(block);
      else lease.free(block);
    }
  }

  /** Visits the blocks that wait for a killed thread's replacement to be settled. */
  forEachLeftOver(visit: BlockVisitor): void {
    for (let lock = 0; lock < this.locks.count; lock++) {
      const notes = this.locks.mutexes.dataOf(lock);
      for (let note = OLD_SEGMENT; note <= NEW_DIRECTORY; note++) {
        const block = this.lease.words[notes + note];
        if (block !== NULL && isLeftOver(note, this.tookPlace(lock))) visit(block);
      }
    }
  }

  /** A noted segment is not yet retired, so its address cannot have come back as another's. */
  private tookPlace(lock: number): boolean {
    const current = this.locks.lastSegmentOf(lock);
    return current !== this.lease.words[this.locks.mutexes.dataOf(lock) + OLD_SEGMENT];
  }

  private publish(old: readonly Pointer[]): boolean {
    const { lease, directory, notes } = this;
    for (const segment of old) Atomics.or(lease.words, segment + TIMESTAMP, REPLACED);
    for (;;) {
      directory.latest(0);
      const { block, root } = directory;
      const copy = directory.copyWith(this.built);
      if (copy === NULL) return false;
      const { words } = lease;
      words[notes + OLD_DIRECTORY] = block;
      words[notes + NEW_DIRECTORY] = copy;
      // Fails only if the holder of another lock has replaced its own segment.
      if (Atomics.compareExchange(words, root, block, copy) === block) return true;
      words[notes + NEW_DIRECTORY] = NULL;
      lease.free(copy);
    }
  }
}

const isLeftOver = (note: number, tookPlace: boolean): boolean => note < NEW_SEGMENTS === tookPlace;
