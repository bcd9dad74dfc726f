import { type ArenaHandle, describe } from '@threadhash/shared-mem';
import type { Algorithm } from '../engine/engine';

export type Shape = 'set' | 'map';

export interface Handle {
  readonly algorithm: string;
  readonly layout: number;
  readonly shape: Shape;
  readonly arena: ArenaHandle;
  /** The address of the table's permanent block. */
  readonly block: number;
  readonly key: string;
  readonly value: string | undefined;
  readonly hasUserHash: boolean;
  readonly settings: unknown;
}

/** Names a set to other threads. Can be posted, with no transfer list. */
export interface SetHandle<K> extends Handle {
  readonly shape: 'set';
  /** Never present: it only carries the type to `attach`. */
  readonly types?: [K];
}

/** Names a map to other threads. Can be posted, with no transfer list. */
export interface MapHandle<K, V> extends Handle {
  readonly shape: 'map';
  /** Never present: it only carries the types to `attach`. */
  readonly types?: [K, V];
}

/** Of entries, blobs and the table's permanent block. */
const COLLECTION_LAYOUT = 2;

export function layoutOf(algorithm: Algorithm): number {
  return 1000 * COLLECTION_LAYOUT + algorithm.layout;
}

export function isHandle(given: unknown): given is Handle {
  return typeof (given as Handle | null | undefined)?.algorithm === 'string';
}

export function checkHandle(
  name: string,
  algorithm: Algorithm,
  shape: Shape,
  handle: unknown,
): Handle {
  if (!isHandle(handle)) {
    throw new TypeError(
      `${name}.attach takes a table's handle, but got ${describe(handle)}. ` +
        'Post table.handle to the other thread, not the table itself.',
    );
  }
  if (handle.algorithm !== algorithm.name || handle.shape !== shape) {
    throw new TypeError(
      `${name}.attach takes the handle of a ${shape} of the algorithm ${algorithm.name}, ` +
        `but got that of a ${handle.shape} of the algorithm ${handle.algorithm}.`,
    );
  }
  if (handle.layout !== layoutOf(algorithm)) {
    throw new TypeError(
      `The handle has layout version ${handle.layout}, but this ${name} reads ` +
        `${layoutOf(algorithm)}. Use the same release in every thread.`,
    );
  }
  return handle;
}
