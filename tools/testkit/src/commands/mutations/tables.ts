import { caughtBy, type Mutation } from './mutation';

export const IN_TABLES: Mutation[] = [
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
];
