/** An int32 set's calls on plain arrays, with the engine's locking but no `Operation`: an entry is its hash. */
import { type Shortcut, UNDECIDED } from '@threadhash/collection';
import { hitsIn, offsetInLong, SHORT_NODE } from '@threadhash/fset';
import {
  type Address,
  type Counter,
  EMPTY_BLOCK,
  type Lease,
  NULL,
  PAYLOAD,
  type Pointer,
} from '@threadhash/shared-mem';
import type { Buckets } from './buckets';
import { ARRAY, nodeAt } from './layout';
import type { Nodes } from './nodes';
import type { Resizer } from './resizer';
import type { Stripes } from './stripes';

export class StripedShortcut implements Shortcut {
  constructor(
    private readonly lease: Lease,
    private readonly stripes: Stripes,
    private readonly nodes: Nodes,
    private readonly buckets: Buckets,
    private readonly resizer: Resizer,
    private readonly size: Counter,
  ) {}

  has(hash: number): number {
    const { stripes, buckets } = this;
    const index = stripes.indexOf(hash);
    if (stripes.isOptimistic) {
      if (this.offsetOf(buckets.loadNode(stripes.loadArray(index), hash), hash) !== 0) return 1;
    }
    const stripe = stripes.lockRead(index);
    try {
      const { words } = this.lease;
      return this.offsetOf(nodeAt(words, buckets.cellOf(words, words[stripe + ARRAY], hash)), hash);
    } finally {
      stripes.unlockRead(index);
    }
  }

  put(hash: number, present: boolean): number {
    const { stripes } = this;
    const index = stripes.indexOf(hash);
    const stripe = stripes.lock(index);
    try {
      const { words } = this.lease;
      const cell = this.buckets.cellOf(words, words[stripe + ARRAY], hash);
      const offset = this.offsetOf(nodeAt(words, cell), hash);
      if ((offset !== 0) === present) return offset;
      return this.toggle(stripe, cell, offset, hash) ? offset : UNDECIDED;
    } finally {
      stripes.unlock(index);
    }
  }

  /** Where `hash` is in the node, or 0. */
  private offsetOf(node: Pointer, hash: number): number {
    const { lease } = this;
    const length = lease.lengthOf(node);
    if (length > SHORT_NODE) return offsetInLong(lease.words, node, length, hash);
    const hits = hitsIn(lease.words, node, length, hash);
    return (PAYLOAD + 31 - Math.clz32(hits)) & (-hits >> 31);
  }

  /** Removes the entry at `offset`, or with 0 adds `hash`. False if there is no memory. */
  private toggle(stripe: Address, cell: Address, offset: number, hash: number): boolean {
    const { lease, buckets } = this;
    const node = nodeAt(lease.words, cell);
    const before = lease.lengthOf(node);
    const change = offset === 0 ? 1 : -1;
    const updated = before + change === PAYLOAD ? EMPTY_BLOCK : lease.tryAllocate(before + change);
    if (updated === NULL) return false;
    const { words } = lease;
    let target = updated + PAYLOAD;
    for (let at = PAYLOAD; at < before; at++) if (at !== offset) words[target++] = words[node + at];
    if (offset === 0) words[target] = hash;
    buckets.store(cell, updated);
    this.size.add(change);
    buckets.count(stripe, before - PAYLOAD, change);
    this.nodes.dropReplaced(node, NULL);
    this.resizer.afterChange(stripe, change);
    return true;
  }
}
