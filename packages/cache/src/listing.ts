/** Shows a cache's live entries to `console.log` and to assertion libraries, and uses none of them. */
import type { Listing } from '@threadhash/collection';
import { raise, valueIn } from './data/types';
import type { Opened } from './open';

export class CacheListing implements Listing {
  readonly isSet = false;

  constructor(private readonly opened: Opened) {}

  size(): number {
    return this.opened.store.size();
  }

  *entries(): Iterable<[unknown, unknown]> {
    const { store, keyType, valueType } = this.opened;
    for (const key of store.entries.keys()) {
      const record = store.find(key, false);
      if (record === undefined) continue;
      // First, as a key's codec may call a table.
      const value = valueIn(valueType, record);
      yield [raise(keyType, key), value];
    }
  }
}
