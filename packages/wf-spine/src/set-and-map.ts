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
import { SpineEngine } from './engine';
import { configure, type Settings, type SpineOptions } from './options';
import { SPINES_WORDS } from './spines';

const algorithm: Algorithm<SpineOptions, Settings> = {
  name: 'wf-spine',
  layout: 1,
  optionNames: ['rootSize', 'spineSize', 'maxFailCount', 'fastPathAttempts'],
  rootWords: SPINES_WORDS + HELPING_WORDS,
  scansInHashOrder: true,
  configure,
  open: (context, settings) => new SpineEngine(context, settings),
};

interface Instances extends InstanceTypes {
  readonly set: SpineSet<this['key']>;
  readonly map: SpineMap<this['key'], this['value']>;
}

/** A wait-free Set in shared memory, which expands locally and never resizes as a whole. */
export const SpineSet: SetConstructor<SpineOptions, Instances> = defineSet('SpineSet', algorithm);
export interface SpineSet<K> extends SharedSet<K> {}

/** A wait-free Map in shared memory, which expands locally and never resizes as a whole. */
export const SpineMap: MapConstructor<SpineOptions, Instances> = defineMap('SpineMap', algorithm);
export interface SpineMap<K, V> extends SharedMap<K, V> {}
