/** Every atomic instruction of the kernel, so that the test build can stop a thread at each. */
import { add64, compareExchange64, load32, load64, or64 } from './scheduler';

const IS_SCHEDULED = isDefined(SCHEDULED);

export function loadPointer(address: usize): u32 {
  return IS_SCHEDULED ? load32(address) : atomic.load<u32>(address);
}

export function loadPair(address: usize): u64 {
  return IS_SCHEDULED ? load64(address) : atomic.load<u64>(address);
}

export function setBits(address: usize, bits: u64): void {
  if (IS_SCHEDULED) or64(address, bits);
  else atomic.or<u64>(address, bits);
}

export function fetchAndAdd(address: usize, amount: u64): u64 {
  return IS_SCHEDULED ? add64(address, amount) : atomic.add<u64>(address, amount);
}

export function compareAndSwap(address: usize, expected: u64, next: u64): bool {
  const found = IS_SCHEDULED
    ? compareExchange64(address, expected, next)
    : atomic.cmpxchg<u64>(address, expected, next);
  return found === expected;
}
