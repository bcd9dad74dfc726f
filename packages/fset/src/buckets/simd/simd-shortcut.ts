import { UNDECIDED } from '@threadhash/collection';
import { NULL, PAYLOAD } from '@threadhash/shared-mem';
import { ArrayShortcut } from '../array/array-shortcut';
import { kernelFor } from './kernel';

/** Runs whole lookups in the kernel, where an atomic load is one instruction and not a call. */
export class SimdShortcut extends ArrayShortcut {
  private readonly kernel = kernelFor(this.lease);

  override has(hash: number): number {
    const { lease, array } = this;
    if (array.generation !== lease.generation) return UNDECIDED;
    return this.kernel.has(array.cells + (hash >>> array.shift), hash, lease.eraLow);
  }

  override hasMany(hashes: Int32Array, count: number, answers: Int32Array): boolean {
    const { lease, array } = this;
    if (!array.keepHead()) return false;
    // The kernel can read only the arena.
    const scratch = lease.tight ? NULL : lease.tryAllocate(PAYLOAD + 2 * count);
    if (scratch === NULL) return super.hasMany(hashes, count, answers);
    const { words } = lease;
    const batch = scratch + PAYLOAD;
    for (let index = 0; index < count; index++) words[batch + index] = hashes[index];
    const answered = this.kernel.hasMany(array.cells, array.shift, batch, count, lease.eraLow);
    for (let index = 0; index < count; index++) answers[index] = words[batch + count + index];
    lease.free(scratch);
    return answered !== 0;
  }
}
