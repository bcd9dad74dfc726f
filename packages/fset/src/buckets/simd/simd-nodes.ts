import type { Operation } from '@threadhash/collection';
import { type Address, NULL, PAYLOAD, type Pointer } from '@threadhash/shared-mem';
import { ArrayNodes } from '../array/array-nodes';
import { kernelFor } from './kernel';

/** Array nodes that are searched four words at a time. */
export class SimdNodes extends ArrayNodes {
  private readonly kernel = kernelFor(this.lease);

  override find(node: Pointer, op: Operation): Address {
    const { lease, kernel } = this;
    const first = node + PAYLOAD;
    const end = node + lease.lengthOf(node);
    let hit = kernel.seek(first, end, op.hash);
    // A word of a key or value may equal the hash too.
    while (hit !== NULL && ((hit - first) % this.width !== 0 || !op.matches(lease.words, hit))) {
      hit = kernel.seek(hit + 1, end, op.hash);
    }
    return hit;
  }
}
