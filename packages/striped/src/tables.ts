import {
  type Algorithm,
  defineMap,
  defineSet,
  type MapConstructor,
  type SetConstructor,
  type SharedMap,
  type SharedSet,
} from '@threadhash/collection';
import { StripedEngine } from './engine';
import { ROOT_WORDS } from './layout';
import { configure, type Settings, type StripedOptions } from './options';

const algorithm: Algorithm<StripedOptions, Settings> = {
  name: 'striped',
  layout: 1,
  optionNames: ['locking', 'stripes', 'resizePolicy', 'maxLoad'],
  rootWords: ROOT_WORDS,
  configure,
  open: (context, settings) => new StripedEngine(context, settings),
};

/** A Set in shared memory behind locks, which grows and shrinks. */
export const StripedSet: SetConstructor<StripedOptions> = defineSet('StripedSet', algorithm);
export type StripedSet<K> = SharedSet<K>;

/** A Map in shared memory behind locks, which grows and shrinks. */
export const StripedMap: MapConstructor<StripedOptions> = defineMap('StripedMap', algorithm);
export type StripedMap<K, V> = SharedMap<K, V>;
