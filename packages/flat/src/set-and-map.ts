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
import { checkInteger } from '@threadhash/shared-mem';
import { ROOT_WORDS } from './bridge/layout';
import { FlatEngine } from './engine';

export interface FlatOptions {
  /**
   * The mean entries in a page above which the pages split, from 1 to 4096. The default is 256, or
   * fewer in a small arena. Small values make resizing common, for tests.
   */
  pageEntries?: number | undefined;
}

const MOST_PAGE_ENTRIES = 4096;

const algorithm: Algorithm<FlatOptions, FlatOptions> = {
  name: 'flat',
  layout: 1,
  optionNames: ['pageEntries'],
  rootWords: ROOT_WORDS,
  scansInHashOrder: true,
  takesDirectCalls: true,
  configure({ pageEntries }) {
    if (pageEntries !== undefined) checkInteger('pageEntries', pageEntries, 1, MOST_PAGE_ENTRIES);
    return { pageEntries };
  },
  backing: () => 'wasm',
  open: (context, { pageEntries }) => new FlatEngine(context, pageEntries),
};

interface Instances extends InstanceTypes {
  readonly set: FlatSet<this['key']>;
  readonly map: FlatMap<this['key'], this['value']>;
}

/** A fast lock-free Set in shared memory, which grows and shrinks. */
export const FlatSet: SetConstructor<FlatOptions, Instances> = defineSet('FlatSet', algorithm);
export interface FlatSet<K> extends SharedSet<K> {}

/** A fast lock-free Map in shared memory, which grows and shrinks. */
export const FlatMap: MapConstructor<FlatOptions, Instances> = defineMap('FlatMap', algorithm);
export interface FlatMap<K, V> extends SharedMap<K, V> {}
