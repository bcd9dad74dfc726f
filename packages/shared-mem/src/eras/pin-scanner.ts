/**
 * The slots that a collection must look at. The others are dormant: their era is long past, because
 * they are idle, or their thread sleeps or has died. A thread remembers what those pin, so that a
 * thousand of them cost it next to nothing.
 *
 * Whoever makes a dormant slot pin something new counts a waking: after the store that does so, and
 * before it loads a pointer. The roll call loads WAKINGS, the clock and a slot in that order, and the
 * waker stores to the slot and then loads the clock, so it too finds the old era long past. While
 * WAKINGS stands still, then, no dormant thread can reach a block that is already unlinked but for
 * those that its remembered era pins. A slot that only lets go is noticed at the next roll call.
 */

import { ANNOUNCED, OWNER, WAKINGS } from '../memory/offsets';
import { type Address, NULL } from '../memory/pointer';
import type { View } from '../memory/view';
import { firstSlot, nextSlot } from '../threads/slots';
import { currentEra, type Era, publishedEra } from './clock';

/** A roll call lasts at most this many times as long as falling dormant: too short for a wrap. */
const LONGEST_LIFE = 32;
const DORMANT_SHIFT = 3;

/** Tied to the batch, so that tests with tiny batches have dormant slots all the time. */
const dormantEras = (memory: View): number => memory.retireBatch >> DORMANT_SHIFT;

export function countWaking(words: Int32Array): void {
  Atomics.add(words, WAKINGS, 1);
}

/** Follows a new era or announcement in a slot that had published `before`. */
export function wakeIfDormant(memory: View, before: Era): void {
  if (currentEra(memory.words) - before > dormantEras(memory)) countWaking(memory.words);
}

export class PinScanner {
  /** As of the last `scanPins`. The oldest comes first, so their eras mostly ascend. */
  readonly awake: Address[] = [];
  private dormantPins: Era[] = [];
  private newestSlot: Address = NULL;
  private wakings = 0;
  private expiry: Era = 0;

  constructor(private readonly memory: View) {}

  /** Makes the next scan look at every slot. */
  forget(): void {
    this.expiry = 0;
  }

  /** The eras that leased slots have published, in ascending order, and maybe some they have left. */
  scanPins(): Era[] {
    this.update();
    const { words } = this.memory;
    const pins = this.dormantPins.slice();
    for (const slot of this.awake) {
      if (Atomics.load(words, slot + OWNER) <= 0) continue;
      const era = publishedEra(words, slot);
      let index = pins.length;
      for (; index > 0 && pins[index - 1] > era; index--) pins[index] = pins[index - 1];
      pins[index] = era;
    }
    return pins;
  }

  private update(): void {
    const { memory } = this;
    const newestSlot = firstSlot(memory);
    const wakings = Atomics.load(memory.words, WAKINGS);
    const now = currentEra(memory.words);
    if (newestSlot === this.newestSlot && wakings === this.wakings && now < this.expiry) return;
    // Until the roll call is complete, since a stack overflow may cut it short.
    this.expiry = 0;
    this.newestSlot = newestSlot;
    this.wakings = wakings;
    this.callRoll(now);
  }

  private callRoll(now: Era): void {
    const { memory, awake } = this;
    const { words } = memory;
    const pins: Era[] = [];
    let slots = 0;
    awake.length = 0;
    for (let slot = this.newestSlot; slot !== NULL; slot = nextSlot(memory, slot)) {
      slots++;
      const isLeased = Atomics.load(words, slot + OWNER) > 0;
      const era = publishedEra(words, slot);
      // A helper can widen what an announcer pins while it sleeps.
      if (now - era <= dormantEras(memory) || Atomics.load(words, slot + ANNOUNCED) !== NULL) {
        awake.push(slot);
      } else if (isLeased) {
        pins.push(era);
      }
    }
    awake.reverse();
    this.dormantPins = pins.sort((a, b) => a - b);
    // The more that are awake, the less the next roll call adds to a scan, and the more it may save.
    const life = Math.min(1 + slots / (1 + awake.length), LONGEST_LIFE);
    this.expiry = now + life * (1 + dormantEras(memory));
  }
}
