/** A lock-free Set and Map that grow and shrink, from a bucket and a resize policy. */
import { composeTables, listBucket, type ResizePolicy } from '@threadhash/fset';

export { OutOfMemoryError, threadId } from '@threadhash/shared-mem';

/** Keeps the lists short, but never spends more than 4 MiB on the array. */
const capped: ResizePolicy = {
  maxLoad: 1,
  shouldGrow: ({ entries, buckets }) => entries > buckets && buckets < 2 ** 20,
  shouldShrink: ({ entries, buckets }) => entries < buckets / 3,
};

export const { Set: JobSet, Map: JobMap } = composeTables({
  name: 'Job',
  bucket: listBucket,
  resizePolicy: capped,
});
