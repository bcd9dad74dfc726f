/**
 * What the kernel knows of its thread. Each thread has an instance of its own, and globals lie in
 * the instance: the kernel keeps no static data and no stack in the shared memory.
 */
import { eraAddress } from './host';

let era: i32 = 0;
export let scratch: usize = 0;

/** The byte address of a word. JavaScript passes addresses in words, which are never negative. */
export function bytesOf(words: u32): usize {
  return usize(words) << 2;
}

export function wordAt(base: usize, offset: u32): u32 {
  return load<u32>(base + bytesOf(offset));
}

export function setWord(base: usize, offset: u32, value: u32): void {
  store<u32>(base + bytesOf(offset), value);
}

/** Follows each change of the thread's lease. */
export function enter(eraLow: i32, scratchAddress: u32): void {
  era = eraLow;
  scratch = bytesOf(scratchAddress);
}

/** `Lease.isCurrent`: whether the pointer just loaded is protected. Plain for the same reason. */
export function isCurrent(): bool {
  return load<i32>(bytesOf(eraAddress)) === era;
}
