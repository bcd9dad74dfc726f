import { inWaitFree, type Mutation } from './mutation';

export const IN_COLLECTION: Mutation[] = [
  inWaitFree(
    'a helped write that takes effect again',
    'collection/src/helping/proposals.ts',
    'response === proposal ? AFTER : BEFORE',
    'response === 0 ? BEFORE : AFTER',
  ),
  inWaitFree(
    'a proposal that stays in a frozen cell',
    'collection/src/helping/proposals.ts',
    '(seen & ~frozenTag) !== tagged',
    'true',
  ),
  inWaitFree(
    'a fast path that never helps',
    'collection/src/helping/helping.ts',
    '(this.board.isQuiet() || !this.helpOldest()) && ',
    '',
  ),
];
