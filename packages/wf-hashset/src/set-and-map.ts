import {
  type Algorithm,
  defineMap,
  defineSet,
  HELPING_WORDS,
  type InstanceTypes,
  type MapConstructor,
  type SetConstructor,
  type SharedMap,
  type SharedSet,
} from '@threadhash/collection';
import { type BucketOptions, configureBuckets, ROOT_WORDS, resolveBucket } from '@threadhash/fset';
import { checkInteger } from '@threadhash/shared-mem';
import { WaitFreeEngine, type WaitFreeSettings } from './engine';

export interface WaitFreeOptions extends BucketOptions {
  /** The failed attempts after which an operation asks for help. With 0, every write does. */
  fastPathAttempts?: number | undefined;
}

/** The paper's threshold. */
const DEFAULT_FAST_PATH_ATTEMPTS = 256;
const MOST_FAST_PATH_ATTEMPTS = 2 ** 30;

const algorithm: Algorithm<WaitFreeOptions, WaitFreeSettings> = {
  name: 'wf-hashset',
  layout: 2,
  optionNames: ['bucket', 'maxLoad', 'fastPathAttempts'],
  rootWords: ROOT_WORDS + HELPING_WORDS,
  scansInHashOrder: true,
  configure(options) {
    const { fastPathAttempts = DEFAULT_FAST_PATH_ATTEMPTS } = options;
    checkInteger('fastPathAttempts', fastPathAttempts, 0, MOST_FAST_PATH_ATTEMPTS);
    return { ...configureBuckets(options), fastPathAttempts };
  },
  backing: (options) => options.bucket?.backing,
  open: (context, settings, extras) =>
    new WaitFreeEngine(context, resolveBucket(settings.bucket, extras.bucket), settings),
};

interface Instances extends InstanceTypes {
  readonly set: WaitFreeSet<this['key']>;
  readonly map: WaitFreeMap<this['key'], this['value']>;
}

/** A wait-free Set in shared memory, which grows and shrinks. */
export const WaitFreeSet: SetConstructor<WaitFreeOptions, Instances> = defineSet(
  'WaitFreeSet',
  algorithm,
);
export interface WaitFreeSet<K> extends SharedSet<K> {}

/** A wait-free Map in shared memory, which grows and shrinks. */
export const WaitFreeMap: MapConstructor<WaitFreeOptions, Instances> = defineMap(
  'WaitFreeMap',
  algorithm,
);
export interface WaitFreeMap<K, V> extends SharedMap<K, V> {}
