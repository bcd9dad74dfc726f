import {
  type Algorithm,
  defineSet,
  type InstanceTypes,
  type SetConstructor,
  type SharedMap,
  type SharedSet,
} from '@threadhash/collection';
import { type LoadOptions, maxLoadOf } from '../settings';
import { SequentialEngine } from './engine';

const algorithm: Algorithm<LoadOptions, number> = {
  name: 'sequential hopscotch',
  layout: 1,
  optionNames: ['maxLoad'],
  rootWords: 1,
  scansInHashOrder: true,
  configure: maxLoadOf,
  open(context, maxLoad) {
    // The root's one word says that the table has its user.
    if (Atomics.exchange(context.lease.words, context.root, 1) === 0) {
      return new SequentialEngine(context, maxLoad);
    }
    throw new TypeError(
      'A SequentialHopscotchSet belongs to the thread that made it, and cannot be attached. ' +
        'Use HopscotchSet to share a set.',
    );
  },
};

interface Instances extends InstanceTypes {
  readonly set: SequentialHopscotchSet<this['key']>;
  readonly map: SharedMap<this['key'], this['value']>;
}

/** The paper's table for a single thread: no locks, and any load. It cannot be attached. */
export const SequentialHopscotchSet: SetConstructor<LoadOptions, Instances> = defineSet(
  'SequentialHopscotchSet',
  algorithm,
);
export interface SequentialHopscotchSet<K> extends SharedSet<K> {}
