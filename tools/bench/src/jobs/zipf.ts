import { GOLDEN, nextRandom } from '../random';

const EXPONENT = 0.9;

/** Draws the id of rank `n` in proportion to `n ** -EXPONENT`. Equal streams give equal draws. */
export class Zipf {
  private readonly sums: Float64Array;
  private random: number;

  constructor(range: number, stream: number) {
    this.sums = new Float64Array(range);
    for (let id = 0, sum = 0; id < range; id++) {
      sum += (id + 1) ** -EXPONENT;
      this.sums[id] = sum;
    }
    this.random = Math.imul(GOLDEN, 2 * stream + 1);
  }

  /** Fills the array with the next draws. */
  fill(draws: Int32Array): Int32Array {
    const { sums } = this;
    for (let i = 0; i < draws.length; i++) {
      this.random = nextRandom(this.random);
      const drawn = ((this.random >>> 0) / 2 ** 32) * sums[sums.length - 1];
      let low = 0;
      for (let high = sums.length - 1; low < high; ) {
        const middle = (low + high) >> 1;
        if (sums[middle] < drawn) low = middle + 1;
        else high = middle;
      }
      draws[i] = low;
    }
    return draws;
  }
}
