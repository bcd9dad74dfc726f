import {
  type Algorithm,
  defineMap,
  defineSet,
  type MapConstructor,
  type SetConstructor,
  type SharedMap,
  type SharedSet,
} from '@threadhash/collection';
import { HopscotchEngine, ROOT_WORDS } from './engine';
import { configure, type HopscotchOptions, type HopscotchSettings } from './settings';

const algorithm: Algorithm<HopscotchOptions, HopscotchSettings> = {
  name: 'hopscotch',
  layout: 1,
  optionNames: ['maxLoad', 'locks', 'splitAbove'],
  rootWords: ROOT_WORDS,
  configure,
  open: (context, settings) => new HopscotchEngine(context, settings),
};

/** A dense Set in shared memory. Writers take locks, and lookups never wait for them. */
export const HopscotchSet: SetConstructor<HopscotchOptions> = defineSet('HopscotchSet', algorithm);
export type HopscotchSet<K> = SharedSet<K>;

/** A dense Map in shared memory. Writers take locks, and lookups never wait for them. */
export const HopscotchMap: MapConstructor<HopscotchOptions> = defineMap('HopscotchMap', algorithm);
export type HopscotchMap<K, V> = SharedMap<K, V>;
