/** The buckets that come with the package. */
import { uncheckedBucket } from '../freezable/copy-on-write';
import type { Bucket, BucketContext } from '../freezable/fset';
import type { NodeFormat } from '../freezable/node-format';
import { ArrayNodes } from './array/array-nodes';
import { ListNodes } from './list/list-nodes';
import { PackedNodes } from './packed/packed-nodes';
import { SimdNodes } from './simd/simd-nodes';

const arrayNodes = (context: BucketContext): NodeFormat => new ArrayNodes(context);

/** An array behind an FSet object: the paper's LFArray. */
export const arrayBucket = uncheckedBucket('array', arrayNodes, true);
/** An array that the cell points to: the paper's LFArrayOpt. */
export const arrayOptBucket = uncheckedBucket('array-opt', arrayNodes);
/** Few cells then overflow, and an int32 key still takes fewer bytes than with arrays alone. */
const PACKED_MAX_LOAD = 0.75;
/** As `arrayOptBucket`, but a set of 32-bit keys keeps short arrays in the cell. The default. */
export const packedBucket: Bucket = {
  ...uncheckedBucket('packed', (context) =>
    context.format.width === 1 ? new PackedNodes(context) : arrayNodes(context),
  ),
  maxLoad: ({ width }) => (width === 1 ? PACKED_MAX_LOAD : undefined),
};
/** An unordered list: the paper's LFList. */
export const listBucket = uncheckedBucket('list', (context) => new ListNodes(context));
/** An array that the cell points to, scanned by a WebAssembly kernel with vector compares. */
export const simdBucket: Bucket = {
  ...uncheckedBucket('simd', (context) => new SimdNodes(context)),
  backing: 'wasm',
};
