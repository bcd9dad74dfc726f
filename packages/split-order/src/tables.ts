import {
  type Algorithm,
  defineMap,
  defineSet,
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
  configure,
  open: (context, settings) => new SplitOrderEngine(context, settings),
};

/** A lock-free Set in shared memory, whose entries never move as it grows. */
export const SplitOrderSet: SetConstructor<SplitOrderOptions> = defineSet(
  'SplitOrderSet',
  algorithm,
);
export type SplitOrderSet<K> = SharedSet<K>;

/** A lock-free Map in shared memory, whose entries never move as it grows. */
export const SplitOrderMap: MapConstructor<SplitOrderOptions> = defineMap(
  'SplitOrderMap',
  algorithm,
);
export type SplitOrderMap<K, V> = SharedMap<K, V>;
