/** Checks the memory that a handle names. */
import { isSharedMemory, knownBuffer, type SharedMemory } from '../memory/backing';
import {
  HEADER_WORDS,
  IDENTITY,
  IDENTITY_WORDS,
  LAYOUT_VERSION,
  MAGIC,
  MAGIC_NUMBER,
  PROBE,
  VERSION,
} from '../memory/offsets';

function headerOf(memory: SharedMemory): Int32Array {
  const buffer = knownBuffer(memory);
  return new Int32Array(buffer, 0, Math.min(HEADER_WORDS, buffer.byteLength / 4) | 0);
}

/** Checks that `memory` holds an arena, and returns what tells it from all others. */
export function identify(memory: unknown): string {
  if (!isSharedMemory(memory)) {
    throw new TypeError(
      "The handle's memory is not shared. Send a handle with postMessage or workerData: " +
        'it does not survive JSON or a copy to another process.',
    );
  }
  const words = headerOf(memory);
  if (words[MAGIC] !== MAGIC_NUMBER) throw new TypeError("The handle's memory holds no arena.");
  if (words[VERSION] !== LAYOUT_VERSION) {
    throw new TypeError(
      `The arena has layout version ${words[VERSION]}, but this code reads ${LAYOUT_VERSION}. ` +
        'Use the same release in every thread.',
    );
  }
  return words.subarray(IDENTITY, IDENTITY + IDENTITY_WORDS).join();
}

/**
 * A copy of an arena has its identity too, but does not show a mark made in the original. This tries
 * again only if another thread's mark has come between.
 */
export function refuseCopy(original: Int32Array, memory: SharedMemory): void {
  const words = headerOf(memory);
  for (;;) {
    const mark = (Atomics.load(words, PROBE) + 1 + Math.floor(Math.random() * 2 ** 31)) | 0;
    Atomics.store(original, PROBE, mark);
    if (Atomics.load(words, PROBE) === mark) return;
    if (Atomics.load(original, PROBE) !== mark) continue;
    throw new TypeError(
      "The handle's memory is a copy of an arena, and not the arena itself. " +
        'To copy a table, use save and load.',
    );
  }
}
