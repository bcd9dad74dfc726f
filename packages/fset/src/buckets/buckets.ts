import type { EngineContext } from '@threadhash/collection';
import { describe } from '@threadhash/shared-mem';
import type { BucketArray } from '../table/bucket-array';
import { ArrayLookup } from './array/array-lookup';
import { ArrayNodes } from './array/array-nodes';
import { ArrayShortcut } from './array/array-shortcut';
import { DirectFSet } from './direct-fset';
import type { Bucket, BucketContext } from './fset';
import { IndirectFSet } from './indirect-fset';
import { ListNodes } from './list/list-nodes';
import type { NodeFormat } from './node-format';
import { PackedNodes } from './packed/packed-nodes';
import { PackedShortcut } from './packed/packed-shortcut';
import { SimdNodes } from './simd/simd-nodes';
import { SimdShortcut } from './simd/simd-shortcut';

/** A bucket, for any FSet table, from an immutable node format. */
export function copyOnWriteBucket(
  name: string,
  nodes: (context: BucketContext) => NodeFormat,
  { indirect = false }: { indirect?: boolean } = {},
): Bucket {
  return {
    name,
    nodes,
    indirect,
    open(context) {
      const direct = new DirectFSet(context.lease, nodes(context));
      return indirect ? new IndirectFSet(context.lease, direct) : direct;
    },
  };
}

const arrayNodes = (context: BucketContext): NodeFormat => new ArrayNodes(context);

/** An array behind an FSet object: the paper's LFArray. */
export const arrayBucket = copyOnWriteBucket('array', arrayNodes, { indirect: true });
/** An array that the cell points to: the paper's LFArrayOpt. */
export const arrayOptBucket = copyOnWriteBucket('array-opt', arrayNodes);
/** Few cells then overflow, and an int32 key still takes fewer bytes than with arrays alone. */
const PACKED_MAX_LOAD = 0.75;
/** As `arrayOptBucket`, but a set of 32-bit keys keeps short arrays in the cell. The default. */
export const packedBucket: Bucket = {
  ...copyOnWriteBucket('packed', (context) =>
    context.format.width === 1 ? new PackedNodes(context) : arrayNodes(context),
  ),
  maxLoad: ({ width }) => (width === 1 ? PACKED_MAX_LOAD : undefined),
};
/** An unordered list: the paper's LFList. */
export const listBucket = copyOnWriteBucket('list', (context) => new ListNodes(context));
/** An array that the cell points to, scanned by a WebAssembly kernel with vector compares. */
export const simdBucket: Bucket = {
  ...copyOnWriteBucket('simd', (context) => new SimdNodes(context)),
  backing: 'wasm',
};

/** The class of a bucket's shortcut, if it has one. A copy of a bucket may differ, so has none. */
export function shortcutOf(bucket: Bucket): typeof ArrayShortcut | undefined {
  if (bucket === packedBucket) return PackedShortcut;
  if (bucket === simdBucket) return SimdShortcut;
  return bucket === arrayOptBucket ? ArrayShortcut : undefined;
}

/** The flat lookup, if the bucket's cells point to plain arrays of these entries. */
export function lookupOf(
  bucket: Bucket,
  context: EngineContext,
  array: BucketArray,
): ArrayLookup | undefined {
  const isPlain =
    bucket === arrayOptBucket || (bucket === packedBucket && context.format.width > 1);
  return isPlain ? new ArrayLookup(context, array) : undefined;
}

/** Those that `attach` finds by name. */
const BUILT_IN = [arrayBucket, arrayOptBucket, listBucket, packedBucket, simdBucket];

export function checkBucket(bucket: Bucket): Bucket {
  if (typeof bucket?.name === 'string' && typeof bucket.open === 'function') return bucket;
  throw new TypeError(
    'bucket must be an FSet implementation, such as listBucket of @threadhash/fset, ' +
      `but got ${describe(bucket)}.`,
  );
}

/** What a handle records of a bucket. A user's own is never taken for a built-in of its name. */
export function labelOf(bucket: Bucket): string {
  return BUILT_IN.includes(bucket) ? bucket.name : `${bucket.name} (given)`;
}

export function resolveBucket(label: string, given: Bucket | undefined): Bucket {
  const bucket = given ?? BUILT_IN.find(({ name }) => name === label);
  const name = label.replace(/ \(given\)$/, '');
  if (bucket === undefined) {
    throw new TypeError(
      `The table has the bucket '${name}'. Pass it too: attach(handle, { bucket }).`,
    );
  }
  if (checkBucket(bucket).name === name) return bucket;
  throw new TypeError(`The table has the bucket '${name}', but attach got '${bucket.name}'.`);
}
