/**
 * Who owns a write's blobs. The operation owns those that it makes until the write takes effect.
 * Then the table owns them, and the operation retires those that the write displaced.
 */
import type { Address } from '@threadhash/shared-mem';
import type { Decision } from './decision';
import { INSERT, REMOVE, REPLACE } from './requests';

/**
 * Makes the blobs that a write decided on `entry` needs, and notes the key's if it is to go.
 * @throws OutOfMemoryError
 */
export function prepareBlobs(
  { action, key, value }: Decision,
  source: Int32Array,
  entry: Address,
): void {
  if (action === INSERT || action === REPLACE) value.box();
  if (action === INSERT) key.box();
  else if (action === REMOVE && key.boxed) key.load(source, entry + 1, 0);
}

/** Once the write has taken effect, the blobs that it stored are the table's. */
export function handOverBlobs({ action, key, value }: Decision): void {
  if (action === INSERT) key.disown();
  if (action !== REMOVE) value.disown();
}

/** For REPLACE and REMOVE. */
export function retireDisplacedBlobs({ action, key, value }: Decision): void {
  if (action === REMOVE) key.retireLoaded();
  value.retireLoaded();
}

export function freeBlobs({ key, value }: Decision): void {
  key.unbox();
  value.unbox();
}
