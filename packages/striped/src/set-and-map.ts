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
import { resolveBucket } from '@threadhash/fset';
import { StripedEngine } from './engine';
import { ROOT_WORDS } from './layout';
import { configure, type Settings, type StripedOptions } from './options';

const algorithm: Algorithm<StripedOptions, Settings> = {
  name: 'striped',
  layout: 2,
  optionNames: ['bucket', 'locking', 'stripes', 'resizePolicy', 'maxLoad'],
  rootWords: ROOT_WORDS,
  scansInHashOrder: true,
  configure,
  backing: (options) => options.bucket?.backing,
  open: (context, settings, extras) =>
    new StripedEngine(context, resolveBucket(settings.bucket, extras.bucket), settings),
};

interface Instances extends InstanceTypes {
  readonly set: StripedSet<this['key']>;
  readonly map: StripedMap<this['key'], this['value']>;
}

/** A Set in shared memory behind locks, which grows and shrinks. */
export const StripedSet: SetConstructor<StripedOptions, Instances> = defineSet(
  'StripedSet',
  algorithm,
);
export interface StripedSet<K> extends SharedSet<K> {}

/** A Map in shared memory behind locks, which grows and shrinks. */
export const StripedMap: MapConstructor<StripedOptions, Instances> = defineMap(
  'StripedMap',
  algorithm,
);
export interface StripedMap<K, V> extends SharedMap<K, V> {}
