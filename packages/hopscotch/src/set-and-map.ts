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
import { HopscotchEngine, ROOT_WORDS } from './engine';
import { configure, type HopscotchOptions, type HopscotchSettings } from './settings';

const algorithm: Algorithm<HopscotchOptions, HopscotchSettings> = {
  name: 'hopscotch',
  layout: 1,
  optionNames: ['maxLoad', 'locks', 'splitAbove'],
  rootWords: ROOT_WORDS,
  scansInHashOrder: true,
  configure,
  open: (context, settings) => new HopscotchEngine(context, settings),
};

interface Instances extends InstanceTypes {
  readonly set: HopscotchSet<this['key']>;
  readonly map: HopscotchMap<this['key'], this['value']>;
}

/** A dense Set in shared memory. Writers take locks, and lookups never wait for them. */
export const HopscotchSet: SetConstructor<HopscotchOptions, Instances> = defineSet(
  'HopscotchSet',
  algorithm,
);
export interface HopscotchSet<K> extends SharedSet<K> {}

/** A dense Map in shared memory. Writers take locks, and lookups never wait for them. */
export const HopscotchMap: MapConstructor<HopscotchOptions, Instances> = defineMap(
  'HopscotchMap',
  algorithm,
);
export interface HopscotchMap<K, V> extends SharedMap<K, V> {}
