import { FlatSet } from '@threadhash/flat';
import { arrayBucket, arrayOptBucket, listBucket, simdBucket } from '@threadhash/fset';
import { HopscotchSet, SequentialHopscotchSet } from '@threadhash/hopscotch';
import { LockFreeSet } from '@threadhash/lf-hashset';
import { SplitOrderSet } from '@threadhash/split-order';
import { StripedSet } from '@threadhash/striped';
import { WaitFreeSet } from '@threadhash/wf-hashset';
import { SpineSet } from '@threadhash/wf-spine';
import { flatMap, lockFreeMap } from './maps';
import { peers } from './peers';
import { type Subject, set } from './subject';

/** Everything that is measured. The targets and claims in goals/ go by these names. */
export const subjects: Subject[] = [
  set('FlatSet', ['default'], FlatSet),
  set('LockFreeSet', ['default', 'fset', 'spine'], LockFreeSet),
  set('LFArray', ['fset'], LockFreeSet, { bucket: arrayBucket }),
  set('LFArrayOpt', ['variant', 'fset'], LockFreeSet, { bucket: arrayOptBucket }),
  set('LFList', ['fset'], LockFreeSet, { bucket: listBucket }),
  set('WaitFreeSet', ['default', 'fset'], WaitFreeSet),
  set('Adaptive', ['fset'], WaitFreeSet, { bucket: arrayBucket }),
  set('AdaptiveOpt', ['fset'], WaitFreeSet, { bucket: arrayOptBucket }),
  set('WFArray', ['fset'], WaitFreeSet, { bucket: arrayBucket, fastPathAttempts: 0 }),
  set('WFList', ['fset'], WaitFreeSet, { bucket: listBucket, fastPathAttempts: 0 }),
  set('StripedSet', ['default'], StripedSet),
  set('coarse lock', ['locks', 'spine'], StripedSet, { locking: 'coarse' }),
  set('striped locks', ['locks'], StripedSet, { locking: 'striped' }),
  set('read-write locks', ['locks'], StripedSet, { locking: 'read-write' }),
  set('optimistic locks', ['locks'], StripedSet, { locking: 'optimistic' }),
  set('chained', ['dense'], StripedSet, { locking: 'optimistic', maxLoad: 2 }),
  set('SIMD', ['variant', 'fset'], LockFreeSet, { bucket: simdBucket }),
  set('SpineSet', ['default', 'spine'], SpineSet),
  set('SplitOrderSet', ['default', 'fset', 'spine', 'locks'], SplitOrderSet),
  set('fixed lists', ['spine'], SplitOrderSet, { buckets: 2 ** 18 }),
  set('HopscotchSet', ['default', 'dense'], HopscotchSet),
  { ...set('SequentialHopscotchSet', ['sequential'], SequentialHopscotchSet), attach: undefined },
  flatMap,
  lockFreeMap,
  ...peers,
];
