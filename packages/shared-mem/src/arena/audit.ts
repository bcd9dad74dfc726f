import { seek } from '../heap/bitmap';
import { firstGranuleOf, forEachPooled, granulesFor } from '../heap/pools';
import { slotGranules } from '../lease/lease';
import { GRANULE_BYTES, GRANULE_SHIFT, IN_USE, LIMIT } from '../memory/offsets';
import { type BlockVisitor, NULL, type Pointer } from '../memory/pointer';
import { forEachRetired } from '../reclaim/retired';
import { forEachDraft } from '../recovery/adoption';
import { firstSlot, nextSlot, sumOverSlots } from '../threads/slots';
import type { Arena } from './arena';

export interface HeapReport {
  reachableBytes: number;
  pooledBytes: number;
  /** With the drafts that recovery has yet to free. */
  retiredBytes: number;
  slotBytes: number;
  /** Claimed from the arena, yet none of the above. */
  leakedBytes: number;
  /** What `bytesInUse` counts beyond reachable blocks, retired blocks and slots. */
  miscountedBytes: number;
  /** Blocks that have two owners, or are used although free. */
  faults: string[];
}

const KINDS = ['reachable', 'pooled', 'retired', 'slot'] as const;
type Kind = (typeof KINDS)[number];
/** A double free can close a pool into a ring, so the walk must be able to give up. */
const MOST_FAULTS = 20;

/**
 * Accounts for every granule of an arena in which no operation is running. `forEachReachable` names
 * each block that the arena's tables can reach.
 */
export function auditHeap(
  arena: Arena,
  forEachReachable: (visit: BlockVisitor) => void,
): HeapReport {
  const { lease } = arena;
  const limit = Atomics.load(lease.words, LIMIT);
  const words = lease.cover();
  const owners = new Uint8Array(limit);
  const bytes = { reachable: 0, pooled: 0, retired: 0, slot: 0 };
  const faults: string[] = [];
  const tooManyFaults = new Error('Too many faults');

  function fault(kind: Kind, start: number, problem: string): void {
    faults.push(`the ${kind} block at word ${start << GRANULE_SHIFT} ${problem}`);
    if (faults.length === MOST_FAULTS) throw tooManyFaults;
  }

  function own(kind: Kind, start: number, granules: number): void {
    const end = start + granules;
    const region = lease.regions.find((each) => each.start <= start && end <= each.end);
    if (region === undefined || !(start < end && end <= limit)) {
      fault(kind, start, 'lies outside the heap');
      return;
    }
    const rival = owners.subarray(start, end).find((owner) => owner !== 0);
    if (rival !== undefined) fault(kind, start, `is also ${KINDS[rival - 1]}`);
    else if (seek(words, region.bitmap, start, end, 0) < end) fault(kind, start, 'is free');
    owners.fill(KINDS.indexOf(kind) + 1, start, end);
    bytes[kind] += granules * GRANULE_BYTES;
  }

  const visitorFor = (kind: Kind) => (block: Pointer) => {
    const length = lease.lengthOf(block);
    own(kind, firstGranuleOf(block, length), granulesFor(length));
  };

  try {
    forEachReachable(visitorFor('reachable'));
    for (let slot = firstSlot(lease); slot !== NULL; slot = nextSlot(lease, slot)) {
      own('slot', slot >> GRANULE_SHIFT, slotGranules(lease));
      forEachPooled(lease, slot, (block, size) => own('pooled', block >> GRANULE_SHIFT, size));
      forEachRetired(lease, slot, visitorFor('retired'));
      forEachDraft(lease, slot, visitorFor('retired'));
    }
  } catch (error) {
    if (error !== tooManyFaults) throw error;
  }

  let leaked = 0;
  for (const { start, end, bitmap } of lease.regions) {
    const stop = Math.min(end, limit);
    for (let at = seek(words, bitmap, start, stop, -1); at < stop; ) {
      if (owners[at] === 0) leaked++;
      at = seek(words, bitmap, at + 1, stop, -1);
    }
  }
  const counted = sumOverSlots(lease, IN_USE) * GRANULE_BYTES;
  return {
    reachableBytes: bytes.reachable,
    pooledBytes: bytes.pooled,
    retiredBytes: bytes.retired,
    slotBytes: bytes.slot,
    leakedBytes: leaked * GRANULE_BYTES,
    miscountedBytes: counted - bytes.reachable - bytes.retired - bytes.slot,
    faults,
  };
}
