/**
 * Which built-in bucket has which fast path. They go by identity, since a copy of a bucket may differ.
 */
import type { EngineContext, EntryFormat } from '@threadhash/collection';
import type { Board } from '@threadhash/shared-mem';
import type { Bucket } from '../freezable/fset';
import type { BucketArray } from '../table/bucket-array';
import type { Splitter } from '../table/migration';
import type { Resizer } from '../table/resizer';
import { ArrayLookup } from './array/array-lookup';
import { ArrayShortcut } from './array/array-shortcut';
import { ArraySplitter } from './array/array-splitter';
import { ArrayWriter } from './array/array-writer';
import { arrayOptBucket, packedBucket, simdBucket } from './buckets';
import { PackedShortcut } from './packed/packed-shortcut';
import { PackedSplitter } from './packed/packed-splitter';
import { SimdShortcut } from './simd/simd-shortcut';

/**
 * Whether the bucket's cells point to plain arrays of these entries.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function hasPlainArrays(bucket: Bucket, format: EntryFormat): boolean {
  return bucket === arrayOptBucket || (bucket === packedBucket && format.width > 1);
}

/**
 * The class of a bucket's shortcut, if it has one.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function shortcutOf(bucket: Bucket): typeof ArrayShortcut | undefined {
  if (bucket === packedBucket) return PackedShortcut;
  if (bucket === simdBucket) return SimdShortcut;
  return bucket === arrayOptBucket ? ArrayShortcut : undefined;
}

/**
 * The flat lookup, if the bucket has one.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function lookupOf(
  bucket: Bucket,
  context: EngineContext,
  array: BucketArray,
): ArrayLookup | undefined {
  return hasPlainArrays(bucket, context.format) ? new ArrayLookup(context, array) : undefined;
}

/**
 * The flat write, if the bucket has one. `board` is that of a wait-free table.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function writerOf(
  bucket: Bucket,
  context: EngineContext,
  array: BucketArray,
  resizer: Resizer,
  board?: Board,
): ArrayWriter | undefined {
  if (!hasPlainArrays(bucket, context.format)) return undefined;
  return new ArrayWriter(context, array, resizer, board);
}

/**
 * The flat migration, if the bucket has one.
 * @remarks For the other threadhash packages only. It is not part of the manual.
 */
export function splitterOf(bucket: Bucket, context: EngineContext): Splitter | undefined {
  if (hasPlainArrays(bucket, context.format) || bucket === simdBucket)
    return new ArraySplitter(context);
  return bucket === packedBucket ? new PackedSplitter(context) : undefined;
}
