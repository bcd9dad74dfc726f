import {
  type Algorithm,
  defineMap,
  defineSet,
  HELPING_WORDS,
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
  configure,
  open: (context, settings) => new SpineEngine(context, settings),
};

/** A wait-free Set in shared memory, which expands locally and never resizes as a whole. */
export const SpineSet: SetConstructor<SpineOptions> = defineSet('SpineSet', algorithm);
export type SpineSet<K> = SharedSet<K>;

/** A wait-free Map in shared memory, which expands locally and never resizes as a whole. */
export const SpineMap: MapConstructor<SpineOptions> = defineMap('SpineMap', algorithm);
export type SpineMap<K, V> = SharedMap<K, V>;
