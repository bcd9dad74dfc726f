import {
  type Algorithm,
  defineMap,
  defineSet,
  type InstanceTypes,
  type MapConstructor,
  type SetConstructor,
  type SharedMap,
  type SharedSet,
} from '@threadhash/collection';
import {
  type BucketOptions,
  type BucketSettings,
  configureBuckets,
  LockFreeEngine,
  ROOT_WORDS,
  resolveBucket,
} from '@threadhash/fset';

export type LockFreeOptions = BucketOptions;

const algorithm: Algorithm<LockFreeOptions, BucketSettings> = {
  name: 'lf-hashset',
  layout: 2,
  optionNames: ['bucket', 'maxLoad'],
  rootWords: ROOT_WORDS,
  scansInHashOrder: true,
  configure: configureBuckets,
  backing: (options) => options.bucket?.backing,
  open(context, settings, extras) {
    const bucket = resolveBucket(settings.bucket, extras.bucket);
    return new LockFreeEngine(context, bucket, settings.maxLoad);
  },
};

interface Instances extends InstanceTypes {
  readonly set: LockFreeSet<this['key']>;
  readonly map: LockFreeMap<this['key'], this['value']>;
}

/** A lock-free Set in shared memory, which grows and shrinks. */
export const LockFreeSet: SetConstructor<LockFreeOptions, Instances> = defineSet(
  'LockFreeSet',
  algorithm,
);
export interface LockFreeSet<K> extends SharedSet<K> {}

/** A lock-free Map in shared memory, which grows and shrinks. */
export const LockFreeMap: MapConstructor<LockFreeOptions, Instances> = defineMap(
  'LockFreeMap',
  algorithm,
);
export interface LockFreeMap<K, V> extends SharedMap<K, V> {}
