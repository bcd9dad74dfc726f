/**
 * A thread's hold on an arena. Every operation follows one protocol:
 *
 *   lease.enter();
 *   for (;;) {
 *     const node = Atomics.load(lease.words, root);
 *     if (lease.isCurrent()) break;   // after each atomic load of a pointer
 *     lease.refresh();                // drops every pointer: start again from a root
 *   }
 *
 * A pointer that passes the check, and all that its immutable block names, can be read plainly until
 * the next `refresh`, `reclaim` or `release`. User code may cause any of them, and the lease ends
 * by itself in a microtask, so no pointer is held across a callback, `yield` or `await`.
 */

import { currentEra, highWordOf, publishEra, readEra } from '../eras/clock';
import { countWaking, wakeIfDormant } from '../eras/pin-scanner';
import { holdRange } from '../heap/bitmap';
import {
  COMMITTED_ONLY,
  claimed,
  claimSlot,
  MAY_GROW,
  MAY_USE_RESERVE,
  roomOf,
} from '../heap/heap';
import { HeapView } from '../heap/heap-view';
import {
  emptyPools,
  firstGranuleOf,
  freeBlock,
  granulesFor,
  takeBlock,
  takePooled,
} from '../heap/pools';
import { OutOfMemoryError } from '../memory/errors';
import {
  BIRTH,
  DIRTY,
  DRAFTS,
  ERA,
  ERA_LOW,
  GRANULE_BYTES,
  GRANULE_SHIFT,
  HELD_END,
  IN_USE,
  LENGTH_BITS,
  LENGTH_MASK,
  NO_SLOT,
  OWNER,
  PAYLOAD,
  REQUESTS,
  RING,
  SERIAL,
  SHAPE,
} from '../memory/offsets';
import { type Address, NULL, type Pointer } from '../memory/pointer';
import { reportLeaving, requestCollections } from '../reclaim/requests';
import { collect, hasRetired, retireBlock } from '../reclaim/retired';
import {
  ownerFor,
  pinningThreads,
  recoverExited,
  recoverOperation,
  tidyIdleSlots,
} from '../recovery/adoption';
import { recoverLocks } from '../recovery/lock-recovery';
import {
  addSlot,
  firstSlot,
  IDLE,
  isAnotherLeased,
  nextSlot,
  returnSlot,
  takeSlot,
} from '../threads/slots';
import { threadId } from '../threads/thread';

/** A loop that makes arenas without ever yielding must not keep them all from being collected. */
const MOST_LEASES = 1024;
const leased: Lease[] = [];
const settled = Promise.resolve();

export function releaseAll(): void {
  for (let lease = leased.pop(); lease !== undefined; lease = leased.pop()) {
    lease.listed = false;
    lease.release();
  }
}

/** Where in a slot the scratch space starts: at the first granule after the ring. */
function scratchOffset(memory: HeapView): number {
  return ((RING + 2 * memory.retireBatch + 3) >> GRANULE_SHIFT) << GRANULE_SHIFT;
}

/** The granules of one slot. */
export function slotGranules(memory: HeapView): number {
  return (scratchOffset(memory) + memory.scratchWords) >> GRANULE_SHIFT;
}

/** How a wait-free table protects pointers when the era check alone would never end. */
export interface Shield {
  /** Whether the pointer just loaded is protected although the era has moved. */
  holds(): boolean;
  beforeRetire(block: Pointer): void;
}

export class Lease extends HeapView {
  /** The slot that this thread holds, or held last. */
  slot: Address = NO_SLOT;
  /** The slot's `scratchWords` words, with any content, which only its holder uses. Follows `enter`. */
  scratch: Address = NULL;
  /** Changes whenever the thread's pointers become void. A cached pointer is kept with it. */
  generation = 0;
  /** The low word of the era that this thread has published. */
  eraLow = 0;
  /** Lets `allocate` dip into the reserve. For writes that make room, after a `reclaim`. */
  useReserve = false;
  /** Whether the microtask that ends leases knows of this one. */
  listed = false;
  /** Set by a wait-free table for the length of one call. */
  shield: Shield | undefined = undefined;
  /** Calls for a lock that no unlock has matched. Never fewer than the locks held or awaited. */
  locking = 0;
  private held = false;
  /** Whether the slot is held and its era in force. A stack overflow can come between the two. */
  private ready = false;
  private birthHigh = 0;
  /** The count of requests to collect when this thread last did. */
  private answered = this.words[REQUESTS];

  /** Starts an operation. Takes a slot if the thread has none. */
  enter(): void {
    if (!this.ready) this.acquire();
  }

  /**
   * Whether the pointer just loaded is protected, and inside `words`. The read is plain: the era
   * in which a block was born happens before its publication, which the load synchronized with.
   * A shield may renew `words`, so read that again afterwards.
   */
  isCurrent(): boolean {
    return this.words[ERA] === this.eraLow || this.isShielded();
  }

  /** Moves to the current era, and frees what others need. Every pointer loaded before is void. */
  refresh(): void {
    this.moveToCurrentEra();
    if (!this.held) return;
    if (this.collectionDue || this.words[REQUESTS] !== this.answered) this.giveBack();
  }

  /** For a call that loads no pointer, so that a thread which repeats it holds nothing back. */
  keepUp(): void {
    if (this.ready && !this.isCurrent()) this.refresh();
  }

  /** Returns the slot now, so that the thread pins nothing. The next operation takes one again. */
  release(): void {
    if (!this.held) return;
    // A refresh that was cut short may have woken the slot without saying so.
    if (!this.ready) countWaking(this.words);
    this.ready = false;
    this.generation++;
    // Besides a stack overflow: Chromium runs a worker's microtasks after cutting its script off.
    this.abandonLocks();
    recoverOperation(this, this.slot);
    this.held = false;
    try {
      returnSlot(this, this.slot);
    } catch (overflow) {
      this.held = true;
      throw overflow;
    }
    reportLeaving(this, this.eraLow);
  }

  /** Treats the locks that a call has left behind, as in a stack overflow, like a dead thread's. */
  abandonLocks(): void {
    if (this.locking === 0) return;
    recoverLocks(this.words, this.slot);
    this.locking = 0;
  }

  /**
   * A block of `length` words, the two of its header included, with any content.
   * @throws OutOfMemoryError
   */
  allocate(length: number): Pointer {
    const block = this.tryAllocate(length);
    if (block === NULL) throw this.outOfMemory();
    return block;
  }

  /** As `allocate`, but gives NULL when there is no room. */
  tryAllocate(length: number): Pointer {
    let block = takePooled(this.words, this.slot, length);
    if (block === NULL) {
      block = this.takeFromHeap(length);
      if (block === NULL) return NULL;
    }
    // Born in this thread's own era, so it stays protected for this thread once it is published.
    const { words } = this;
    words[block + BIRTH] = this.eraLow;
    words[block + SHAPE] = this.birthHigh | (length > LENGTH_MASK ? 0 : length);
    return block;
  }

  /** As `tryAllocate`, with a payload of zeros. New memory is left untouched, which saves a pause. */
  tryAllocateZeroed(length: number): Pointer {
    const block = this.tryAllocate(length);
    if (block === NULL) return NULL;
    const dirty = length > LENGTH_MASK ? Atomics.load(this.words, DIRTY) : this.maxGranules;
    this.guard(block);
    this.words.fill(0, block + PAYLOAD, Math.min(block + length, dirty << GRANULE_SHIFT));
    this.unguard(block);
    return block;
  }

  /** Frees a block that was never published. */
  free(block: Pointer): void {
    freeBlock(this, this.slot, block);
  }

  /** Frees a block once no thread can be reading it. For the one thread that unlinked it. */
  retire(block: Pointer): void {
    this.shield?.beforeRetire(block);
    retireBlock(this, this.slot, block);
  }

  /**
   * Lets recovery free an unpublished block if the thread is killed while it fills it. Until
   * `unguard`, the thread does not allocate, free or retire.
   */
  guard(block: Pointer): void {
    const length = this.lengthOf(block);
    const start = firstGranuleOf(block, length);
    this.words[this.slot + IN_USE] -= granulesFor(length);
    holdRange(this.words, this.slot, start, start + granulesFor(length));
  }

  unguard(block: Pointer): void {
    const granules = granulesFor(this.lengthOf(block));
    this.words[this.slot + HELD_END] = 0;
    this.words[this.slot + IN_USE] += granules;
  }

  /**
   * Lets recovery free an unpublished block, while the thread goes on to allocate others. Note NULL
   * just before publishing or freeing the block. The end of the lease frees it too.
   */
  noteDraft(index: 0 | 1, block: Pointer): void {
    this.words[this.slot + DRAFTS + index] = block;
  }

  /** With `slot`, tells a block from the next 2^32 that are given a serial. Follows `enter`. */
  nextSerial(): number {
    return ++this.words[this.slot + SERIAL] | 0;
  }

  /**
   * Frees all that no other thread pins, in this slot and in idle ones, and asks the other threads
   * to do the same at their next call. Voids every pointer.
   */
  reclaim(): void {
    this.enter();
    this.tidy(false);
    if (isAnotherLeased(this, this.slot)) requestCollections(this);
    this.answered = this.words[REQUESTS];
    this.collectionDue = false;
    this.refresh();
    this.tidy(true);
    emptyPools(this, this.slot);
  }

  /** As `reclaim`, but takes no slot if the thread has none, and so needs no memory. */
  sweep(): void {
    if (this.held) {
      this.reclaim();
      return;
    }
    recoverExited(this);
    // The first pass seals the open batches, and the second judges them.
    for (const allSlots of [false, true]) {
      this.scanner.forget();
      tidyIdleSlots(this, allSlots);
    }
    if (isAnotherLeased(this, NULL)) requestCollections(this);
  }

  /** About how many more bytes ordinary allocations can take. Looks at every slot. */
  room(): number {
    return roomOf(this) * GRANULE_BYTES;
  }

  outOfMemory(): OutOfMemoryError {
    return new OutOfMemoryError(this.maxBytes, pinningThreads(this), this.refused);
  }

  private isShielded(): boolean {
    return this.shield?.holds() === true;
  }

  private moveToCurrentEra(): void {
    this.generation++;
    this.ready = false;
    const era = currentEra(this.words);
    const before = readEra(this.cover(), this.slot + ERA_LOW);
    if (era !== before) {
      publishEra(this.words, this.slot, era);
      wakeIfDormant(this, before);
    }
    this.eraLow = era | 0;
    this.birthHigh = highWordOf(era) << LENGTH_BITS;
    this.ready = this.held;
    if (era !== before) reportLeaving(this, before | 0);
  }

  /** Frees what waits in this slot. It takes two passes: one seals a batch, and one judges it. */
  private giveBack(): void {
    const isRequested = this.words[REQUESTS] !== this.answered;
    this.answered = this.words[REQUESTS];
    this.collectionDue = false;
    for (let pass = 0; pass < 2 && hasRetired(this.words, this.slot); pass++) {
      this.scanner.forget();
      collect(this, this.slot, Infinity);
      this.moveToCurrentEra();
    }
    if (isRequested) emptyPools(this, this.slot);
  }

  private tidy(allSlots: boolean): void {
    recoverExited(this);
    this.scanner.forget();
    collect(this, this.slot, Infinity);
    tidyIdleSlots(this, allSlots);
  }

  private takeFromHeap(length: number): Pointer {
    if (length >= this.maxGranules << GRANULE_SHIFT) return NULL;
    const block = takeBlock(this, this.slot, length, COMMITTED_ONLY);
    if (block !== NULL) return block;
    this.tidy(false);
    return takeBlock(this, this.slot, length, this.useReserve ? MAY_USE_RESERVE : MAY_GROW);
  }

  private acquire(): void {
    if (this.held) this.release();
    if (!this.listed) {
      if (leased.length === 0) settled.then(releaseAll);
      else if (leased.length === MOST_LEASES) releaseAll();
      leased.push(this);
      this.listed = true;
    }
    const owner = ownerFor(threadId());
    if (this.slot === NO_SLOT || !takeSlot(this, this.slot, IDLE, owner)) {
      this.slot = this.findSlot(owner);
    }
    this.held = true;
    this.scratch = this.slot + scratchOffset(this);
    this.refresh();
  }

  /** One pass over the list, then a new slot: never a wait for another thread. */
  private findSlot(owner: number): Address {
    for (let slot = firstSlot(this); slot !== NULL; slot = nextSlot(this, slot)) {
      if (this.words[slot + OWNER] === IDLE && takeSlot(this, slot, IDLE, owner)) return slot;
    }
    const granules = slotGranules(this);
    if (!claimSlot(this, granules)) throw this.outOfMemory();
    const slot = claimed.start << GRANULE_SHIFT;
    this.words.fill(0, slot, slot + RING);
    this.words[slot + OWNER] = owner;
    this.words[slot + IN_USE] = granules;
    addSlot(this, slot);
    return slot;
  }
}
