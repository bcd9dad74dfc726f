import { type CacheHandle, SharedCache } from '@threadhash/cache';

export interface Task {
  handle: CacheHandle<number, number[]>;
  from: number;
  to: number;
}

export interface Result {
  primes: number;
  /** The numbers that this task had to factor itself. */
  computed: number;
}

function primeFactors(number: number): number[] {
  for (let factor = 2; factor * factor <= number; factor++) {
    if (number % factor === 0) return [factor, ...primeFactors(number / factor)];
  }
  return [number];
}

export default async function countPrimes({ handle, from, to }: Task): Promise<Result> {
  // Attaching takes constant time and needs no clean-up, so each task can do it.
  const cache = SharedCache.attach(handle);
  const result = { primes: 0, computed: 0 };
  for (let number = from; number < to; number++) {
    const factors = await cache.fetch(number, () => {
      result.computed++;
      return primeFactors(number);
    });
    if (factors.length === 1) result.primes++;
  }
  return result;
}
