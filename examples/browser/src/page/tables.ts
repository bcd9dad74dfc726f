import { LockFreeSet } from '@threadhash/lf-hashset';
import { SplitOrderSet } from '@threadhash/split-order';
import { StripedSet } from '@threadhash/striped';
import { WaitFreeSet } from '@threadhash/wf-hashset';

export const TABLES = {
  'lf-hashset': { Class: LockFreeSet, progress: 'lock-free' },
  'wf-hashset': { Class: WaitFreeSet, progress: 'wait-free' },
  'split-order': { Class: SplitOrderSet, progress: 'lock-free' },
  striped: { Class: StripedSet, progress: 'locks' },
};

export type TableName = keyof typeof TABLES;
