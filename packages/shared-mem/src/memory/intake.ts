import { isWasm, type SharedMemory } from './backing';

/** The shared bytes that this thread has come to hold since it last brought on a collection. */
export const intake = { buffer: 0, wasm: 0 };

export function countIntake(memory: SharedMemory, bytes: number): void {
  intake[isWasm(memory) ? 'wasm' : 'buffer'] += bytes;
}
