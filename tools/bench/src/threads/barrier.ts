const ARRIVED = 0;
const OPENED_AT = 1;

export const createBarrier = (): BigInt64Array => new BigInt64Array(new SharedArrayBuffer(16));

/** Milliseconds on a clock that all threads share. */
export const now = (): number => Number(process.hrtime.bigint()) / 1e6;

/** Waits for the other threads, and returns the moment at which the last one came. */
export function passBarrier(barrier: BigInt64Array, threads: number): number {
  const before = Atomics.load(barrier, OPENED_AT);
  if ((Number(Atomics.add(barrier, ARRIVED, 1n)) + 1) % threads === 0) {
    Atomics.store(barrier, OPENED_AT, process.hrtime.bigint());
  }
  while (Atomics.load(barrier, OPENED_AT) === before);
  return Number(Atomics.load(barrier, OPENED_AT)) / 1e6;
}
