import { createRequire } from 'node:module';
import type { ScriptSubject, Table } from '../subject';

/** The package's own declarations do not compile. */
interface SharedMap {
  readonly length: number;
  has(key: string): boolean;
  set(key: string, value: string): void;
  delete(key: string): void;
}

const KEY_LENGTH = 12;
const VALUE_LENGTH = 4;
/** It cannot grow, and is fastest when sparse. */
const SLOTS_PER_KEY = 4;

const load = () => createRequire(import.meta.url)('sharedmap');

function asTable(map: SharedMap): Table {
  return {
    has: (key) => map.has(key as string),
    tryAdd(key) {
      map.set(key as string, '');
      return true;
    },
    // Deleting an absent key locks the whole map and then throws, so it pays to look first.
    delete(key) {
      if (!map.has(key as string)) return false;
      try {
        map.delete(key as string);
        return true;
      } catch (error) {
        if (error instanceof RangeError) return false;
        throw error;
      }
    },
    handle: map,
    get size() {
      return map.length;
    },
  };
}

export const sharedmap: ScriptSubject = {
  name: 'sharedmap',
  groups: ['npm'],
  blind: true,
  supports: ({ key }) => key === 'string',
  create: ({ range }) => asTable(new (load())(range * SLOTS_PER_KEY, KEY_LENGTH, VALUE_LENGTH)),
  attach: (handle) => asTable(Object.setPrototypeOf(handle, load().prototype)),
};
