/**
 * A thread that was helped may hold pointers to blocks born from its published era up to that of
 * the answer. Its helper leaves this span in the slot's ANNOUNCED word, and a collection takes a
 * block born within a span for one born at its start, where the thread's own era pins it.
 */

import { ANNOUNCED } from '../memory/offsets';
import type { Address } from '../memory/pointer';
import type { View } from '../memory/view';
import { type Era, publishedEra } from './clock';

interface Span {
  readonly from: Era;
  readonly until: Era;
}

export const NO_SPANS: readonly Span[] = [];

const bits = new Int32Array(1);
const asFloat = new Float32Array(bits.buffer);
/** More than rounding to single precision can take away. */
const ROUND_UP = 1 + 2 ** -23;

/** The word for a span of so many eras. A float fits any length, and its sign tells it from a pointer. */
export function spanWord(eras: number): number {
  asFloat[0] = -eras * ROUND_UP;
  return bits[0];
}

/** Takes the slots that the last `scanPins` found awake. */
export function scanSpans(memory: View, awake: readonly Address[]): readonly Span[] {
  let spans = NO_SPANS;
  for (const slot of awake) {
    const word = Atomics.load(memory.words, slot + ANNOUNCED);
    if (word >= 0) continue;
    const from = publishedEra(memory.words, slot);
    bits[0] = word;
    spans = [...spans, { from, until: from - asFloat[0] }];
  }
  return spans;
}

/** The era in which a block must count as born. */
export function birthAmid(spans: readonly Span[], birth: Era): Era {
  let earliest = birth;
  for (let index = 0; index < spans.length; index++) {
    const { from, until } = spans[index];
    if (from < earliest && birth <= until) earliest = from;
  }
  return earliest;
}
