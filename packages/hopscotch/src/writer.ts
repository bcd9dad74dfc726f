/**
 * The paper's add() and remove(), on a segment whose lock the thread holds. After each store the
 * segment reads rightly, so lookups need not wait, and `repair` can go on from wherever a killed
 * thread stopped. An entry is named by the address of its mark.
 */
import type { EntryFormat, Operation } from '@threadhash/collection';
import { type Address, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import {
  BUCKETS,
  COUNT,
  EMPTY,
  HOP_RANGE,
  haveSameKey,
  homeOf,
  lowestBit,
  OVERFLOW_SLOTS,
  overflowSlot,
  REWRITING,
  SLOTS,
  SPILLED,
  SPILLS,
  spareOf,
  TAKEN,
  TICK,
  TIMESTAMP,
} from './segment';

/** How far to look for a free slot: the paper's ADD_RANGE. Few runs are longer even at 95% load. */
const ADD_RANGE = 1024;
const NO_SLOT = -1;

export class Writer {
  private readonly width: number;
  private readonly stride: number;
  private readonly keyWords: number;
  /** The entry that is about to be stored. */
  private readonly staged: Int32Array;

  constructor(
    private readonly lease: Lease,
    format: EntryFormat,
  ) {
    this.width = format.width;
    this.stride = format.width + 1;
    this.keyWords = format.keyWords;
    this.staged = new Int32Array(format.width);
  }

  /** The entry with the operation's key, or NULL. A key that its hash stands for needs no `op`. */
  find(segment: Pointer, hash: number, op?: Operation): Address {
    const { stride } = this;
    const { words } = this.lease;
    const bucket = segment + SLOTS + homeOf(words, segment, hash) * stride;
    for (let bits = words[bucket]; bits !== 0; bits &= bits - 1) {
      const entry = bucket + 1 + lowestBit(bits) * stride;
      if (words[entry] === (hash | TAKEN) && op?.matches(words, entry) !== false) return entry;
    }
    return words[bucket] === SPILLED ? this.findSpilled(segment, hash, op) : NULL;
  }

  /** False, with the same keys as before, if even the overflow area is full. */
  add(segment: Pointer, hash: number, op?: Operation): boolean {
    const { stride, staged } = this;
    const { words } = this.lease;
    const home = homeOf(words, segment, hash);
    const bucket = segment + SLOTS + home * stride;
    const free = this.freeSlotNear(segment, home);
    const entry =
      free === NO_SLOT
        ? claimOverflow(words, segment, stride, hash)
        : segment + SLOTS + free * stride + 1;
    if (entry === NULL) return false;
    Atomics.store(words, bucket, free === NO_SLOT ? SPILLED : words[bucket] | (1 << (free - home)));
    op?.writeEntry(staged, 0);
    for (let index = 1; index < this.width; index++) {
      Atomics.store(words, entry + index, staged[index]);
    }
    // Linearizes here, so no scan can see a key that is not yet published.
    Atomics.store(words, entry, hash | TAKEN);
    words[segment + COUNT]++;
    return true;
  }

  remove(segment: Pointer, entry: Address): void {
    const { stride } = this;
    const { words } = this.lease;
    const bucket = segment + SLOTS + homeOf(words, segment, words[entry]) * stride;
    // Linearizes here.
    Atomics.store(words, entry, EMPTY);
    // A lookup that has loaded the mark must not pair it with the words of the slot's next key.
    if (this.width > 1) tick(words, segment);
    const hop = words[bucket];
    if (hop !== SPILLED)
      Atomics.store(words, bucket, hop & ~(1 << ((entry - 1 - bucket) / stride)));
    words[segment + COUNT]--;
  }

  /** Gives the entry the operation's value. */
  overwrite(segment: Pointer, entry: Address, op: Operation): void {
    const { width, staged } = this;
    const { words } = this.lease;
    const value = 1 + this.keyWords;
    op.writeValue(staged, 0);
    let changes = 0;
    let changed = value;
    for (let index = value; index < width; index++) {
      if (staged[index] === words[entry + index]) continue;
      changes++;
      changed = index;
    }
    if (changes <= 1) {
      // Linearizes here. The tick keeps a lookup from mixing this change with the next.
      Atomics.store(words, entry + changed, staged[changed]);
      if (width - value > 1) tick(words, segment);
      return;
    }
    const spare = spareOf(words, segment, this.stride);
    for (let index = value; index < width; index++) {
      Atomics.store(words, spare + index, staged[index]);
    }
    // Linearizes here: lookups take the value from the spare words until it is all in place.
    Atomics.store(words, segment + REWRITING, entry);
    this.finishRewrite(segment, entry);
  }

  /** Completes or undoes what a killed thread was doing to a segment that is still current. */
  repair(segment: Pointer): void {
    const { stride } = this;
    const { words } = this.lease;
    tick(words, segment);
    const rewriting = words[segment + REWRITING];
    if (rewriting !== NULL) this.finishRewrite(segment, rewriting);
    for (let home = 0; home < words[segment + BUCKETS]; home++) this.repairBucket(segment, home);
    let count = 0;
    const end = spareOf(words, segment, stride);
    for (let entry = segment + SLOTS + 1; entry < end; entry += stride) {
      if (words[entry] !== EMPTY) count++;
    }
    words[segment + COUNT] = count;
  }

  private findSpilled(segment: Pointer, hash: number, op?: Operation): Address {
    const { words } = this.lease;
    const probes = words[overflowSlot(words, segment, this.stride, hash, 0)];
    for (let probe = 0; probe < probes; probe++) {
      const entry = overflowSlot(words, segment, this.stride, hash, probe) + 1;
      if (words[entry] === (hash | TAKEN) && op?.matches(words, entry) !== false) return entry;
    }
    return NULL;
  }

  /** An empty slot in the neighbourhood of `home`, made by displacement if need be, or NO_SLOT. */
  private freeSlotNear(segment: Pointer, home: number): number {
    const { stride } = this;
    const { words } = this.lease;
    const marks = segment + SLOTS + 1;
    // Displacement has failed for this bucket before, and is not worth another try.
    const range = words[segment + SLOTS + home * stride] === SPILLED ? HOP_RANGE : ADD_RANGE;
    const end = Math.min(home + range, words[segment + BUCKETS] + HOP_RANGE - 1);
    let free = home;
    while (free < end && words[marks + free * stride] !== EMPTY) free++;
    if (free === end) return NO_SLOT;
    while (free - home >= HOP_RANGE) free = this.findCloserFreeBucket(segment, free);
    return free;
  }

  /** Moves the furthest key that can go to `free` there, and returns its old slot, or NO_SLOT. */
  private findCloserFreeBucket(segment: Pointer, free: number): number {
    const { stride } = this;
    const { words } = this.lease;
    const target = segment + SLOTS + 1 + free * stride;
    for (let slot = free - HOP_RANGE + 1; slot < free; slot++) {
      const source = segment + SLOTS + 1 + slot * stride;
      const home = homeOf(words, segment, words[source]);
      if (free - home >= HOP_RANGE) continue;
      for (let index = this.width - 1; index >= 0; index--) {
        Atomics.store(words, target + index, words[source + index]);
      }
      this.finishMove(segment, home, slot, free);
      return slot;
    }
    return NO_SLOT;
  }

  /** Takes a key that is in both slots out of the first. */
  private finishMove(segment: Pointer, home: number, from: number, to: number): void {
    const { words } = this.lease;
    const bucket = segment + SLOTS + home * this.stride;
    const hop = words[bucket];
    if (hop !== SPILLED) {
      Atomics.store(words, bucket, (hop & ~(1 << (from - home))) | (1 << (to - home)));
    }
    // Tells a lookup that finds the old slot empty, or reused, that the key has moved.
    tick(words, segment);
    Atomics.store(words, segment + SLOTS + 1 + from * this.stride, EMPTY);
    // In a spilled bucket, a lookup that began after that tick still reads the old slot.
    if (hop === SPILLED) tick(words, segment);
  }

  private finishRewrite(segment: Pointer, entry: Address): void {
    const { words } = this.lease;
    const spare = spareOf(words, segment, this.stride);
    tick(words, segment);
    for (let index = 1 + this.keyWords; index < this.width; index++) {
      Atomics.store(words, entry + index, words[spare + index]);
    }
    Atomics.store(words, segment + REWRITING, NULL);
    tick(words, segment);
  }

  /** Finishes any move of one of the bucket's keys, and clears the bits of slots that hold none. */
  private repairBucket(segment: Pointer, home: number): void {
    const { stride } = this;
    const { words } = this.lease;
    const bucket = segment + SLOTS + home * stride;
    if (words[bucket] === 0) return;
    let hop = 0;
    for (let offset = 0; offset < HOP_RANGE; offset++) {
      const entry = bucket + 1 + offset * stride;
      if (words[entry] === EMPTY || homeOf(words, segment, words[entry]) !== home) continue;
      for (let bits = hop; bits !== 0; bits &= bits - 1) {
        const earlier = lowestBit(bits);
        if (!haveSameKey(words, bucket + 1 + earlier * stride, entry, this.keyWords)) continue;
        this.finishMove(segment, home, home + earlier, home + offset);
        hop &= ~(1 << earlier);
      }
      hop |= 1 << offset;
    }
    if (words[bucket] !== SPILLED && words[bucket] !== hop) Atomics.store(words, bucket, hop);
  }
}

function tick(words: Int32Array, segment: Pointer): void {
  Atomics.store(words, segment + TIMESTAMP, (words[segment + TIMESTAMP] + TICK) | 0);
}

/** An empty entry of the overflow area that lookups of `hash` will reach, or NULL. */
export function claimOverflow(
  words: Int32Array,
  segment: Pointer,
  stride: number,
  hash: number,
): Address {
  const first = overflowSlot(words, segment, stride, hash, 0);
  const slots = words[segment + OVERFLOW_SLOTS];
  // What earlier probes passed is mostly still taken, so equal hashes start beyond it.
  const known = words[first];
  for (let step = 0; step < slots; step++) {
    const probe = (known + step) % slots;
    const entry = overflowSlot(words, segment, stride, hash, probe) + 1;
    if (words[entry] !== EMPTY) continue;
    if (probe >= known) Atomics.store(words, first, probe + 1);
    Atomics.store(words, segment + SPILLS, Math.min(words[segment + SPILLS] + 1, slots));
    return entry;
  }
  return NULL;
}
