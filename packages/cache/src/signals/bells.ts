/**
 * How threads that wait for a load learn that it is over, or that its loader has exited.
 *
 *   | LAST_LOAD_ID | EXITS | bell … | exited thread … |
 *
 * A bell is a count of rings, shared by the loads whose ids are equal modulo BELLS. Its lowest bit
 * says that somebody listens, and a ring that finds it clear does nothing. The threads that exited
 * last are kept in a circle, each as its id plus one.
 */
const LAST_LOAD_ID = 0;
const EXITS = 1;
const FIRST_BELL = 16;
const BELLS = 64;
const LISTENED = 1;
const FIRST_EXITED = FIRST_BELL + BELLS;
const REMEMBERED_EXITS = 256;
export const BELLS_BYTES = (FIRST_EXITED + REMEMBERED_EXITS) * Int32Array.BYTES_PER_ELEMENT;

/** The arguments of `Atomics.wait`. */
export type Wait = [words: Int32Array, index: number, rings: number, ms: number];

const bellOf = (loadId: number): number => FIRST_BELL + (loadId & (BELLS - 1));

export class Bells {
  private readonly words: Int32Array;

  constructor(buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
  }

  nextLoadId(): number {
    return Atomics.add(this.words, LAST_LOAD_ID, 1);
  }

  /** A wait that ends at the first ring after this call. */
  listen(loadId: number, ms: number): Wait {
    const bell = bellOf(loadId);
    return [this.words, bell, Atomics.or(this.words, bell, LISTENED) | LISTENED, ms];
  }

  ring(loadId: number): void {
    if (Atomics.load(this.words, bellOf(loadId)) & LISTENED) this.strike(bellOf(loadId));
  }

  /** Rings every bell, since the thread may also have died on its way to ring one. */
  announceExit(thread: number): void {
    const { words } = this;
    if (!this.hasExited(thread)) {
      const place = Atomics.add(words, EXITS, 1) & (REMEMBERED_EXITS - 1);
      Atomics.store(words, FIRST_EXITED + place, thread + 1);
    }
    for (let bell = 0; bell < BELLS; bell++) this.strike(FIRST_BELL + bell);
  }

  /** Plain reads. A waiter has listened first: if it misses an exit here, the ring is still to come. */
  hasExited(thread: number): boolean {
    return this.words.includes(thread + 1, FIRST_EXITED);
  }

  /** Whoever changes a bell's count also wakes its sleepers, so no later ring needs to. */
  private strike(bell: number): void {
    Atomics.add(this.words, bell, 1);
    Atomics.notify(this.words, bell);
  }
}
