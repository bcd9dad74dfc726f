/** Scrambles 32 bits (Chris Wellons's lowbias32), so that a counter can serve as a generator. */
export function scramble(word: number): number {
  let x = Math.imul(word ^ (word >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return (x ^ (x >>> 16)) >>> 0;
}

/** A seeded source of choices. */
export class Random {
  private counter: number;

  constructor(seed: number) {
    this.counter = scramble(seed);
  }

  below(limit: number): number {
    return scramble(++this.counter) % limit;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Removes any one item. The order of the rest is not kept. */
  take<T>(items: T[]): T {
    const index = this.below(items.length);
    const item = items[index];
    items[index] = items[items.length - 1];
    items.pop();
    return item;
  }
}

export const range = (length: number, first = 0): number[] =>
  Array.from({ length }, (_, index) => first + index);
