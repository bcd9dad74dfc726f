import { type Arena, NULL, type Pointer } from '@threadhash/shared-mem';

const GRANULE_WORDS = 4;
const GRANULE_BYTES = 16;
const AHEAD_WORDS = 2048;

/** Fills an arena but for `room` bytes, and returns the blocks that fill it. */
export function addBallast({ lease }: Arena, room: number): Pointer[] {
  lease.reclaim();
  const spare = room > 0 ? lease.allocate(Math.ceil(room / GRANULE_BYTES) * GRANULE_WORDS) : NULL;
  const blocks: Pointer[] = [];
  for (let words = lease.maxBytes / 8; words >= GRANULE_WORDS; ) {
    const block = lease.tryAllocate(words);
    if (block === NULL) words >>= 1;
    else blocks.push(block);
  }
  if (spare !== NULL) lease.free(spare);
  return blocks;
}

/** Grows an arena now, so that a short run need not: growth voids every thread's caches. */
export function growAhead({ lease }: Arena): void {
  lease.enter();
  lease.free(lease.allocate(AHEAD_WORDS));
  lease.release();
}

export function dropBallast({ lease }: Arena, blocks: Pointer[]): void {
  lease.enter();
  for (const block of blocks) lease.free(block);
}
