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
import { checkInteger, checkNumber } from '@threadhash/shared-mem';
import { ROOT_WORDS } from './directory';
import { type Settings, SplitOrderEngine } from './engine';
import { MAX_BITS } from './link';

export interface SplitOrderOptions {
  /** The mean entries in a bucket above which the buckets double, from 0.25 to 64. */
  maxLoad?: number | undefined;
  /** Fixes the number of buckets, which is rounded up to a power of two. */
  buckets?: number | undefined;
}

/** Each node passed costs an atomic load and perhaps a cache miss, and a bucket only four bytes. */
const DEFAULT_MAX_LOAD = 1;

function configure({ maxLoad = DEFAULT_MAX_LOAD, buckets }: SplitOrderOptions): Settings {
  return {
    maxLoad: checkNumber('maxLoad', maxLoad, 0.25, 64),
    fixedBits:
      buckets === undefined
        ? undefined
        : 32 - Math.clz32(checkInteger('buckets', buckets, 1, 2 ** MAX_BITS) - 1),
  };
}

const algorithm: Algorithm<SplitOrderOptions, Settings> = {
  name: 'split-order',
  layout: 1,
  optionNames: ['maxLoad', 'buckets'],
  rootWords: ROOT_WORDS,
  scansInHashOrder: true,
  configure,
  open: (context, settings) => new SplitOrderEngine(context, settings),
};

interface Instances extends InstanceTypes {
  readonly set: SplitOrderSet<this['key']>;
  readonly map: SplitOrderMap<this['key'], this['value']>;
}

/** A lock-free Set in shared memory, whose entries never move as it grows. */
export const SplitOrderSet: SetConstructor<SplitOrderOptions, Instances> = defineSet(
  'SplitOrderSet',
  algorithm,
);
export interface SplitOrderSet<K> extends SharedSet<K> {}

/** A lock-free Map in shared memory, whose entries never move as it grows. */
export const SplitOrderMap: MapConstructor<SplitOrderOptions, Instances> = defineMap(
  'SplitOrderMap',
  algorithm,
);
export interface SplitOrderMap<K, V> extends SharedMap<K, V> {}
