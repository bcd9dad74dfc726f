import type { SetConstructor } from '@threadhash/collection';
import { FlatSet } from '@threadhash/flat';
import { HopscotchSet } from '@threadhash/hopscotch';
import { LockFreeSet } from '@threadhash/lf-hashset';
import { SplitOrderSet } from '@threadhash/split-order';
import { StripedSet } from '@threadhash/striped';
import { WaitFreeSet } from '@threadhash/wf-hashset';
import { SpineSet } from '@threadhash/wf-spine';

/** The classes differ only in options that the page does not use. */
const table = (Class: SetConstructor, progress: string) => ({ Class, progress });

export const TABLES = {
  flat: table(FlatSet, 'lock-free'),
  'lf-hashset': table(LockFreeSet, 'lock-free'),
  'wf-hashset': table(WaitFreeSet, 'wait-free'),
  'wf-spine': table(SpineSet, 'wait-free'),
  'split-order': table(SplitOrderSet, 'lock-free'),
  hopscotch: table(HopscotchSet, 'locks for writers'),
  striped: table(StripedSet, 'locks'),
};

export type TableName = keyof typeof TABLES;
