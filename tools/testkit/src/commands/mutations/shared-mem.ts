import { caughtBy, inLockFree, inWaitFree, type Mutation } from './mutation';

export const IN_SHARED_MEM: Mutation[] = [
  inLockFree(
    'a reader in the era of retirement that pins nothing',
    'shared-mem/src/reclaim/retired.ts',
    'if (pin <= until) {',
    'if (pin < until) {',
  ),
  inLockFree(
    'arena growth that does not advance the era',
    'shared-mem/src/heap/heap.ts',
    'advanceEra(memory.words, currentEra(memory.words), memory.scanner.scanPins());',
    '',
  ),
  inLockFree(
    'a claim of memory that ignores a lost race',
    'shared-mem/src/heap/bitmap.ts',
    'if ((before & mask) !== 0) {',
    'if (false) {',
  ),
  inLockFree(
    'a slot taken with a load and a store',
    'shared-mem/src/threads/slots.ts',
    'Atomics.compareExchange(memory.words, slot + OWNER, from, to) === from',
    'Atomics.load(memory.words, slot + OWNER) === from && Atomics.store(memory.words, slot + OWNER, to) === to',
  ),
  inLockFree(
    'an era that loses its high word at the wrap',
    'shared-mem/src/eras/clock.ts',
    'if (words[slot + ERA_HIGH] !== high) Atomics.store(words, slot + ERA_HIGH, high);',
    'words[slot + ERA_HIGH] = 0 * high;',
  ),
  inLockFree(
    'a kill that leaves a block to be freed twice',
    'shared-mem/src/heap/bitmap.ts',
    'holdRange(words, slot, stop, end);',
    'holdRange(words, slot, granule, end);',
  ),
  inWaitFree(
    'an announcer that restarts in each new era',
    'shared-mem/src/lease/lease.ts',
    ' || this.isShielded()',
    '',
  ),
  inWaitFree(
    'an announcer that trusts pointers after its answer',
    'shared-mem/src/helping/announcement-board.ts',
    ' || this.responseTo(this.own) !== UNANSWERED',
    '',
  ),
  inWaitFree(
    'an answer that leaves no span',
    'shared-mem/src/eras/helped-spans.ts',
    'from - asFloat[0]',
    'from',
  ),
  inWaitFree(
    'a retirement that ignores announcers',
    'shared-mem/src/helping/announcement-board.ts',
    'if (!this.isQuiet()) this.backdateForAnnouncers(block);',
    '',
  ),
  inWaitFree(
    'a recovery that leaves the announcement up',
    'shared-mem/src/recovery/adoption.ts',
    'recoverAnnouncement(memory, slot);',
    '',
  ),
  caughtBy('hopscotch')(
    'a lock that is taken over from a dead thread with no repair',
    'shared-mem/src/locks/mutexes.ts',
    'if (seen === FREE) return true;',
    'if (seen === FREE || seen === ABANDONED) return true;',
  ),
  caughtBy('striped')(
    'a lock taken with a load and a store',
    'shared-mem/src/locks/mutexes.ts',
    'Atomics.compareExchange(words, this.lineOf(index) + HOLDER, FREE, slot) === FREE',
    'Atomics.load(words, this.lineOf(index) + HOLDER) === FREE && Atomics.store(words, this.lineOf(index) + HOLDER, slot) === slot',
  ),
];
