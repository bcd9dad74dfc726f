export type { Codec, Primitive } from '@threadhash/collection';
export { OutOfMemoryError, threadId } from '@threadhash/flat';
export type { CacheExtras, CacheHandle, CacheOptions } from './open';
/** @internal For the tests, which run the steps of a fetch under the scheduler, and audit the parts. */
export { open as openParts } from './open';
export {
  type CacheStats,
  type FetchOptions,
  SharedCache,
  type SharedCacheConstructor,
  type WriteOptions,
} from './shared-cache';
