import { LockFreeMap, type MapHandle } from '@threadhash/lf-hashset';

export interface Task {
  handle: MapHandle<number, number[]>;
  from: number;
  to: number;
}

function primeFactors(number: number): number[] {
  for (let factor = 2; factor * factor <= number; factor++) {
    if (number % factor === 0) return [factor, ...primeFactors(number / factor)];
  }
  return [number];
}

/** Counts the primes in a range, and how many of its numbers were not in the cache. */
export default function countPrimes({ handle, from, to }: Task): {
  primes: number;
  misses: number;
} {
  // Attaching takes constant time and needs no clean-up, so each task can do it.
  const cache = LockFreeMap.attach(handle);
  const counts = { primes: 0, misses: 0 };
  for (let number = from; number < to; number++) {
    const factors = cache.getOrInsertComputed(number, () => {
      counts.misses++;
      return primeFactors(number);
    });
    if (factors.length === 1) counts.primes++;
  }
  return counts;
}
