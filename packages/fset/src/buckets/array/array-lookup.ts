/**
 * The usual lookup in an array that the cell points to, for entries of any type. It is written out
 * flat for the same reason as `ArrayShortcut`, which serves only sets of int32 keys.
 */
import { type EngineContext, type Operation, UNDECIDED } from '@threadhash/collection';
import { type Address, type Lease, NULL, PAYLOAD, TAG_BITS } from '@threadhash/shared-mem';
import type { BucketArray } from '../../table/bucket-array';

export class ArrayLookup {
  private readonly lease: Lease;
  private readonly width: number;

  constructor(
    { lease, format }: EngineContext,
    private readonly array: BucketArray,
  ) {
    this.lease = lease;
    this.width = format.width;
  }

  /** One attempt. The key's entry, which `op` has captured, or NULL, or UNDECIDED. */
  find(op: Operation): Address {
    const { lease, array, width } = this;
    if (array.generation !== lease.generation) return UNDECIDED;
    const { words } = lease;
    const { hash } = op;
    const cell = array.cells + (hash >>> array.shift);
    // Only a guess until the atomic load agrees.
    const node = words[cell];
    if (Atomics.load(words, cell) !== node) return UNDECIDED;
    if (node === NULL || (node & TAG_BITS) !== 0 || !lease.isCurrent()) return UNDECIDED;
    const last = node + lease.lengthOf(node) - width;
    let entry = node + PAYLOAD;
    if (last < entry) return NULL;
    // Passes up to two other keys with no branch to mispredict.
    entry += width & -(+(words[entry] !== hash) & +(entry < last));
    entry += width & -(+(words[entry] !== hash) & +(entry < last));
    for (; entry <= last; entry += width) {
      if (words[entry] !== hash || !op.matches(words, entry)) continue;
      op.capture(words, entry);
      return entry;
    }
    return NULL;
  }
}
