/** A plausible bug. `from` must occur exactly once in the file. */
export interface Mutation {
  name: string;
  /** Under `packages/`. */
  file: string;
  from: string;
  to: string;
  /** The package whose `test/kit*` files must catch it. */
  table: string;
}

const caughtBy =
  (table: string) =>
  (name: string, file: string, from: string, to: string): Mutation => ({
    name,
    file,
    from,
    to,
    table,
  });
const inLockFree = caughtBy('lf-hashset');
const inWaitFree = caughtBy('wf-hashset');

export const MUTATIONS: Mutation[] = [
  inLockFree(
    'a skipped freeze',
    'fset/src/direct-fset.ts',
    'Atomics.or(this.lease.words, cell, FROZEN)',
    'Atomics.load(this.lease.words, cell)',
  ),
  inLockFree(
    'an update that ignores the inner freeze',
    'fset/src/indirect-fset.ts',
    'this.inner.freeze(bucket + INNER) !== STALE',
    'true',
  ),
  inLockFree(
    'a load and a store for the compare-and-swap of an update',
    'fset/src/direct-fset.ts',
    'Atomics.compareExchange(lease.words, cell, node, updated) !== node',
    'Atomics.load(lease.words, cell) !== node || !Atomics.store(lease.words, cell, updated)',
  ),
  inLockFree(
    'a store for the compare-and-swap that initializes a bucket',
    'fset/src/migration.ts',
    'Atomics.compareExchange(this.lease.words, cell, NULL, bucket) !== NULL',
    '!Atomics.store(this.lease.words, cell, bucket)',
  ),
  inLockFree(
    'a store for the compare-and-swap that installs a new array',
    'fset/src/resizer.ts',
    'Atomics.compareExchange(lease.words, this.root + HEAD, head, hnode) !== head',
    '!Atomics.store(lease.words, this.root + HEAD, hnode)',
  ),
  inLockFree(
    'an early free of a replaced node',
    'fset/src/array-nodes.ts',
    'this.lease.retire(node)',
    'this.lease.free(node)',
  ),
  inLockFree(
    'a leak after a lost race',
    'fset/src/direct-fset.ts',
    'nodes.discard(updated, node, entry);',
    '',
  ),
  inLockFree(
    'a bucket retired by each thread that migrates it',
    'fset/src/migration.ts',
    'Atomics.exchange(this.lease.words, cell, MOVED) !== MOVED',
    'Atomics.store(this.lease.words, cell, MOVED)',
  ),
  inLockFree(
    'a missing era check in a lookup',
    'fset/src/bucket-array.ts',
    ' && lease.isCurrent()) return bucket;\n    }\n    return this.forScan',
    ') return bucket;\n    }\n    return this.forScan',
  ),
  inLockFree(
    'a missing era check in the flat lookup',
    'fset/src/array-lookup.ts',
    ' || !lease.isCurrent()',
    '',
  ),
  inLockFree(
    'a flat lookup that takes an uninitialized bucket for an empty one',
    'fset/src/array-lookup.ts',
    'if (node === NULL || (node',
    'if (node === NULL) return NULL;\n    if ((node',
  ),
  inLockFree(
    'a lookup that takes a moved bucket for an empty one',
    'fset/src/bucket-array.ts',
    'if (bucket === MOVED) bucket = Atomics.load(words, cell);',
    'if (bucket === MOVED) bucket = 4;',
  ),
  inLockFree(
    'an iterator that does not filter a merged bucket',
    'fset/src/bucket-engine.ts',
    'hash >= cursor && hash < end',
    'hash < end',
  ),
  inLockFree(
    'a write to a packed cell that ignores the freeze',
    'fset/src/packed-shortcut.ts',
    '(node & TAG_BITS) !== 0 || !lease.isCurrent()) return UNDECIDED;\n    const hits',
    '(node > 0 && (node & TAG_BITS) !== 0) || !lease.isCurrent()) return UNDECIDED;\n    const hits',
  ),
  inLockFree(
    'a reader in the era of retirement that pins nothing',
    'shared-mem/src/retired.ts',
    'if (pin <= until) {',
    'if (pin < until) {',
  ),
  inLockFree(
    'arena growth that does not advance the era',
    'shared-mem/src/heap.ts',
    'advanceEra(memory.words, currentEra(memory.words), memory.roster.scanPins());',
    '',
  ),
  inLockFree(
    'a claim of memory that ignores a lost race',
    'shared-mem/src/bitmap.ts',
    'if ((before & mask) !== 0) {',
    'if (false) {',
  ),
  inLockFree(
    'a slot taken with a load and a store',
    'shared-mem/src/slots.ts',
    'Atomics.compareExchange(memory.words, slot + OWNER, from, to) === from',
    'Atomics.load(memory.words, slot + OWNER) === from && Atomics.store(memory.words, slot + OWNER, to) === to',
  ),
  inLockFree(
    'an era that loses its high word at the wrap',
    'shared-mem/src/era.ts',
    'if (words[slot + ERA_HIGH] !== high) Atomics.store(words, slot + ERA_HIGH, high);',
    'words[slot + ERA_HIGH] = 0 * high;',
  ),
  inLockFree(
    'a kill that leaves a block to be freed twice',
    'shared-mem/src/bitmap.ts',
    'holdRange(words, slot, stop, end);',
    'holdRange(words, slot, granule, end);',
  ),
  inWaitFree(
    'a helped write that takes effect again',
    'collection/src/proposals.ts',
    'response === proposal ? AFTER : BEFORE',
    'response === 0 ? BEFORE : AFTER',
  ),
  inWaitFree(
    'a proposal that stays in a frozen cell',
    'collection/src/proposals.ts',
    '(seen & ~frozenTag) !== tagged',
    'true',
  ),
  inWaitFree(
    'a fast path that never helps',
    'collection/src/helping.ts',
    '(this.board.isQuiet() || !this.helpOldest()) && ',
    '',
  ),
  inWaitFree(
    'a shortcut that never helps',
    'fset/src/array-shortcut.ts',
    'board !== undefined && !board.isQuiet()',
    'false',
  ),
  inWaitFree(
    'a packed shortcut that never helps',
    'fset/src/packed-shortcut.ts',
    'this.board !== undefined && !this.board.isQuiet()',
    'false',
  ),
  inWaitFree(
    'an announcer that restarts in each new era',
    'shared-mem/src/lease.ts',
    ' || this.isShielded()',
    '',
  ),
  inWaitFree(
    'an announcer that trusts pointers after its answer',
    'shared-mem/src/board.ts',
    ' || this.responseTo(this.own) !== UNANSWERED',
    '',
  ),
  inWaitFree(
    'an answer that leaves no span',
    'shared-mem/src/spans.ts',
    'from - asFloat[0]',
    'from',
  ),
  inWaitFree(
    'a retirement that ignores announcers',
    'shared-mem/src/board.ts',
    'if (!this.isQuiet()) this.backdateForAnnouncers(block);',
    '',
  ),
  inWaitFree(
    'a recovery that leaves the announcement up',
    'shared-mem/src/adoption.ts',
    'recoverAnnouncement(memory, slot);',
    '',
  ),
  caughtBy('wf-spine')(
    'a spine that contracts with no freeze',
    'wf-spine/src/spines.ts',
    'Atomics.or(lease.words, child, FROZEN)',
    'Atomics.load(lease.words, child)',
  ),
  caughtBy('split-order')(
    'a node that is unlinked with no mark',
    'split-order/src/list.ts',
    'link + NEXT, next, successor | MARKED)',
    'link + NEXT, next, next)',
  ),
  caughtBy('hopscotch')(
    'a lookup that ignores the timestamp',
    'hopscotch/src/snapshot.ts',
    'if (Atomics.load(words, segment + TIMESTAMP) !== this.directory.timestamp) return false;',
    '',
  ),
  caughtBy('hopscotch')(
    'a lock that is taken over from a dead thread with no repair',
    'shared-mem/src/mutexes.ts',
    'if (seen === FREE) return true;',
    'if (seen === FREE || seen === ABANDONED) return true;',
  ),
  caughtBy('striped')(
    'a lock taken with a load and a store',
    'shared-mem/src/mutexes.ts',
    'Atomics.compareExchange(words, this.lineOf(index) + HOLDER, FREE, slot) === FREE',
    'Atomics.load(words, this.lineOf(index) + HOLDER) === FREE && Atomics.store(words, this.lineOf(index) + HOLDER, slot) === slot',
  ),
];
