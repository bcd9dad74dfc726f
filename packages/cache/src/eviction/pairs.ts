/** Pairs of unsigned 32-bit words in shared memory, each of which is read and swapped as one. */
export const PAIR_BYTES = 8;

const halves = /* @__PURE__ */ new Uint32Array(2);
const whole = /* @__PURE__ */ new BigUint64Array(halves.buffer);

export class Pairs {
  /** For plain reads. Pair `i` is words `2i` and `2i + 1`. */
  readonly words: Uint32Array;
  /** The words of the pair that `load` read last. */
  first = 0;
  second = 0;
  private readonly cells: BigUint64Array;
  private loaded = 0n;

  constructor(buffer: SharedArrayBuffer, start: number, length: number) {
    this.words = new Uint32Array(buffer, start, 2 * length);
    this.cells = new BigUint64Array(buffer, start, length);
  }

  load(index: number): void {
    this.loaded = Atomics.load(this.cells, index);
    whole[0] = this.loaded;
    this.first = halves[0];
    this.second = halves[1];
  }

  /** Replaces the pair that `load` read last. False if another thread has changed it since. */
  replace(index: number, first: number, second: number): boolean {
    halves[0] = first;
    halves[1] = second;
    return Atomics.compareExchange(this.cells, index, this.loaded, whole[0]) === this.loaded;
  }
}
