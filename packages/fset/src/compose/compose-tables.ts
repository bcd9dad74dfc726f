/** The short way to a table of one's own: a bucket and a resize policy, and no concurrent code. */
import {
  type Algorithm,
  defineMap,
  defineSet,
  type MapConstructor,
  type SetConstructor,
} from '@threadhash/collection';
import { checkOptionNames, describe } from '@threadhash/shared-mem';
import { packedBucket } from '../buckets/buckets';
import { checkBucket } from '../buckets/options';
import type { Bucket } from '../freezable/fset';
import { ROOT_WORDS } from '../table/hnode';
import { checkPolicy, type ResizePolicy } from '../table/resize-policy';
import { LockFreeEngine } from './lock-free-engine';

export interface Composition {
  /** Starts the names of the classes: `'Job'` gives `JobSet` and `JobMap`. */
  name: string;
  /** How each bucket keeps its entries. `packedBucket` by default. */
  bucket?: Bucket | undefined;
  /** When the table grows and shrinks. By default, `loadPolicy` with the bucket's own `maxLoad`. */
  resizePolicy?: ResizePolicy | undefined;
}

export interface ComposedTables {
  readonly Set: SetConstructor;
  readonly Map: MapConstructor;
}

/** Of the bucket array. A bucket's name stands for the layout of its nodes. */
const LAYOUT = 1;

/**
 * Makes the classes of a lock-free Set and Map that grow and shrink. Call it at the top of a module
 * that every thread imports: `attach` then needs nothing but the handle.
 */
export function composeTables(composition: Composition): ComposedTables {
  checkOptionNames('composeTables', composition, ['name', 'bucket', 'resizePolicy']);
  const { name, bucket = packedBucket, resizePolicy } = composition;
  if (typeof name !== 'string' || name === '') {
    throw new TypeError(`composeTables needs a name, such as 'Job', but got ${describe(name)}.`);
  }
  checkBucket(bucket);
  if (resizePolicy !== undefined) checkPolicy(resizePolicy);
  const algorithm: Algorithm = {
    // With the bucket's, so that a thread which would misread the nodes cannot attach.
    name: `${name} (${bucket.name}${bucket.indirect ? ', indirect' : ''})`,
    layout: LAYOUT,
    optionNames: [],
    rootWords: ROOT_WORDS,
    scansInHashOrder: true,
    configure: () => undefined,
    backing: () => bucket.backing,
    open: (context) => new LockFreeEngine(context, bucket, resizePolicy),
  };
  return { Set: defineSet(`${name}Set`, algorithm), Map: defineMap(`${name}Map`, algorithm) };
}
