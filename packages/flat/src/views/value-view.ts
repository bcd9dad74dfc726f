/** Reads parts of a value where it lies, for a caller that puts a header before its data. */
import {
  BLOB_DATA,
  fullWordsIn,
  type TableCore,
  UNDECIDED,
  unitsIn,
  wordOfUnits,
} from '@threadhash/collection';
import { describe, type Lease, NULL, type Pointer } from '@threadhash/shared-mem';
import { Kernel } from '../bridge/kernel';
import { ANSWER } from '../bridge/layout';
import type { FlatMap } from '../set-and-map';
import { viewedTable } from './viewed-table';

const WORD_UNITS = 4;
/** No lease has it. */
const NO_GENERATION = -1;

/** A view of one value at a time in a `FlatMap` whose values are of type 'string' or 'bytes'. */
export class ValueView<K, V extends string | Uint8Array> {
  readonly #table: TableCore;
  readonly #lease: Lease;
  readonly #kernel: Kernel;
  /** The value that was found. It is protected for as long as the lease has this generation. */
  #blob: Pointer = NULL;
  #generation = NO_GENERATION;
  #fullWords = 0;

  constructor(map: FlatMap<K, V>) {
    this.#table = viewedTable('ValueView', map);
    this.#lease = this.#table.lease;
    this.#kernel = Kernel.of(this.#lease);
  }

  /**
   * As the map's `has`. If the key is present, the other methods then read the value that it had,
   * whatever other threads write. Call them before any `await`, and any other call in the same arena.
   */
  find(key: K): boolean {
    const table = this.#table;
    this.#generation = NO_GENERATION;
    // Written out as in `DirectMap`, so that V8 does not compile it for other algorithms' calls too.
    const answer = table.direct === undefined ? UNDECIDED : table.direct.has(key);
    if (answer === UNDECIDED ? !table.hasByEngine(key) : answer === 0) return false;
    // Either way, the kernel has left the slot's value there.
    this.#blob = this.#kernel.words[ANSWER];
    this.#fullWords = fullWordsIn(this.#lease.words, this.#blob);
    this.#generation = this.#lease.generation;
    return true;
  }

  /**
   * The four bytes from `start` on as a signed integer, the first lowest. Of a string, they are the
   * low bytes of four characters. `start` is a multiple of four.
   */
  wordAt(start: number): number {
    const lease = this.#lease;
    const index = typeof start === 'number' ? start >>> 2 : 0;
    // Short, so that V8 inlines it several times into one caller.
    return index * 4 === start && index < this.#fullWords && this.#generation === lease.generation
      ? lease.words[this.#blob + BLOB_DATA + index]
      : this.#anyWordAt(start);
  }

  /** A copy of the value from `start` on, which is a multiple of four. */
  slice(start: number): V {
    this.#check(start, 0);
    return this.#table.op.value.readFrom(this.#blob, start) as V;
  }

  #anyWordAt(start: number): number {
    this.#check(start, WORD_UNITS);
    return wordOfUnits(this.#lease.words, this.#blob, start);
  }

  #check(start: number, units: number): void {
    const lease = this.#lease;
    const isAligned = typeof start === 'number' && (start >>> 2) * WORD_UNITS === start;
    const isProtected = this.#generation === lease.generation;
    if (!(isAligned && isProtected && start + units <= unitsIn(lease.words, this.#blob))) {
      throw this.#refusal(start, units);
    }
  }

  #refusal(start: unknown, units: number): Error {
    if (this.#generation !== this.#lease.generation) {
      return new Error(
        'ValueView has no value to read. Read it straight after a call of find that returned true.',
      );
    }
    const length = unitsIn(this.#lease.words, this.#blob);
    return new (typeof start === 'number' ? RangeError : TypeError)(
      `start must be a multiple of 4 from 0 to the value's length of ${length}` +
        `${units > 0 ? ` less ${units}` : ''}, but got ${describe(start)}.`,
    );
  }
}
