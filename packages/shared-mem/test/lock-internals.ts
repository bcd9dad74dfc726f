import { OWNER } from '../src/memory/offsets';
import { LOCK_DATA, NEXT_TICKET, QUEUED, SERVED } from '../src/recovery/lock-words';
import { firstSlot, nextSlot } from '../src/threads/slots';
import { open, SECOND } from './lock-programs.mjs';

/** Makes `ticket` the next one that lock 0 hands out. */
export function startTicketsAt(shared, ticket) {
  const { lease, locks } = open(shared);
  const line = locks.dataOf(0) - LOCK_DATA;
  lease.words[line + NEXT_TICKET] = ticket;
  lease.words[line + SERVED] = ticket;
}

export function queueLength({ lease }) {
  let length = 0;
  for (let slot = firstSlot(lease); slot !== 0; slot = nextSlot(lease, slot)) {
    if (Atomics.load(lease.words, slot + QUEUED) !== 0) length++;
  }
  return length;
}

const DEAD = 1_000_000;

/** Leaves lock 0 as if a thread had died in mid-write. Returns that thread's id. */
export function leaveHalfWritten(shared) {
  const { lease, locks } = open(shared);
  locks.lock(0);
  lease.words[locks.dataOf(0) + SECOND] = -1;
  lease.locking = 0;
  lease.release();
  lease.words[lease.slot + OWNER] = DEAD + 1;
  return DEAD;
}
