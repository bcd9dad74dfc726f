import { inLockFree, inWaitFree, type Mutation } from './mutation';

export const IN_FSET: Mutation[] = [
  inLockFree(
    'a skipped freeze',
    'fset/src/buckets/direct-fset.ts',
    'Atomics.or(this.lease.words, cell, FROZEN)',
    'Atomics.load(this.lease.words, cell)',
  ),
  inLockFree(
    'an update that ignores the inner freeze',
    'fset/src/buckets/indirect-fset.ts',
    'this.inner.freeze(bucket + INNER) !== STALE',
    'true',
  ),
  inLockFree(
    'a load and a store for the compare-and-swap of an update',
    'fset/src/buckets/direct-fset.ts',
    'Atomics.compareExchange(lease.words, cell, node, updated) !== node',
    'Atomics.load(lease.words, cell) !== node || !Atomics.store(lease.words, cell, updated)',
  ),
  inLockFree(
    'a store for the compare-and-swap that initializes a bucket',
    'fset/src/table/migration.ts',
    'Atomics.compareExchange(this.lease.words, cell, NULL, bucket) !== NULL',
    '!Atomics.store(this.lease.words, cell, bucket)',
  ),
  inLockFree(
    'a store for the compare-and-swap that installs a new array',
    'fset/src/table/resizer.ts',
    'Atomics.compareExchange(lease.words, this.root + HEAD, head, hnode) !== head',
    '!Atomics.store(lease.words, this.root + HEAD, hnode)',
  ),
  inLockFree(
    'an early free of a replaced node',
    'fset/src/buckets/array/array-nodes.ts',
    'this.lease.retire(node)',
    'this.lease.free(node)',
  ),
  inLockFree(
    'a leak after a lost race',
    'fset/src/buckets/direct-fset.ts',
    'nodes.discard(updated, node, entry);',
    '',
  ),
  inLockFree(
    'a bucket retired by each thread that migrates it',
    'fset/src/table/migration.ts',
    'Atomics.exchange(this.lease.words, cell, MOVED) !== MOVED',
    'Atomics.store(this.lease.words, cell, MOVED)',
  ),
  inLockFree(
    'a missing era check in a lookup',
    'fset/src/table/bucket-array.ts',
    ' && lease.isCurrent()) return bucket;\n    }\n    return this.forScan',
    ') return bucket;\n    }\n    return this.forScan',
  ),
  inLockFree(
    'a missing era check in the flat lookup',
    'fset/src/buckets/array/array-lookup.ts',
    ' || !lease.isCurrent()',
    '',
  ),
  inLockFree(
    'a flat lookup that takes an uninitialized bucket for an empty one',
    'fset/src/buckets/array/array-lookup.ts',
    'if (node === NULL || (node',
    'if (node === NULL) return NULL;\n    if ((node',
  ),
  inLockFree(
    'a lookup that takes a moved bucket for an empty one',
    'fset/src/table/bucket-array.ts',
    'if (bucket === MOVED) bucket = Atomics.load(words, cell);',
    'if (bucket === MOVED) bucket = 4;',
  ),
  inLockFree(
    'an iterator that does not filter a merged bucket',
    'fset/src/table/bucket-engine.ts',
    'hash >= cursor && hash < end',
    'hash < end',
  ),
  inLockFree(
    'a write to a packed cell that ignores the freeze',
    'fset/src/buckets/packed/packed-shortcut.ts',
    '(node & TAG_BITS) !== 0 || !lease.isCurrent()) return UNDECIDED;\n    const hits',
    '(node > 0 && (node & TAG_BITS) !== 0) || !lease.isCurrent()) return UNDECIDED;\n    const hits',
  ),
  inWaitFree(
    'a shortcut that never helps',
    'fset/src/buckets/array/array-shortcut.ts',
    'board !== undefined && !board.isQuiet()',
    'false',
  ),
  inWaitFree(
    'a packed shortcut that never helps',
    'fset/src/buckets/packed/packed-shortcut.ts',
    'this.board !== undefined && !this.board.isQuiet()',
    'false',
  ),
];
