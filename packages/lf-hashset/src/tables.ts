import {
  type Algorithm,
  defineMap,
  defineSet,
  type MapConstructor,
  type SetConstructor,
  type SharedMap,
  type SharedSet,
} from '@threadhash/collection';
import {
  type BucketOptions,
  type BucketSettings,
  configureBuckets,
  ROOT_WORDS,
  resolveBucket,
} from '@threadhash/fset';
import { LockFreeEngine } from './engine';

export type LockFreeOptions = BucketOptions;

const algorithm: Algorithm<LockFreeOptions, BucketSettings> = {
  name: 'lf-hashset',
  layout: 1,
  optionNames: ['bucket', 'maxLoad'],
  rootWords: ROOT_WORDS,
  configure: configureBuckets,
  backing: (options) => options.bucket?.backing,
  open(context, settings, extras) {
    const bucket = resolveBucket(settings.bucket, extras.bucket);
    return new LockFreeEngine(context, bucket, settings.maxLoad);
  },
};

/** A lock-free Set in shared memory, which grows and shrinks. */
export const LockFreeSet: SetConstructor<LockFreeOptions> = defineSet('LockFreeSet', algorithm);
export type LockFreeSet<K> = SharedSet<K>;

/** A lock-free Map in shared memory, which grows and shrinks. */
export const LockFreeMap: MapConstructor<LockFreeOptions> = defineMap('LockFreeMap', algorithm);
export type LockFreeMap<K, V> = SharedMap<K, V>;
