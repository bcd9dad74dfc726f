import { collectGarbage } from '../../threads/garbage';
import type { Key, ScriptSubject, Table } from '../subject';

function heapInUse(): number {
  collectGarbage();
  return process.memoryUsage().heapUsed;
}

abstract class BuiltIn<Keys extends Set<Key> | Map<Key, number>> implements Table {
  private readonly heapBefore = heapInUse();

  constructor(protected readonly keys: Keys) {}

  abstract tryAdd(key: Key): boolean;

  get size(): number {
    return this.keys.size;
  }

  has(key: Key): boolean {
    return this.keys.has(key);
  }

  delete(key: Key): boolean {
    return this.keys.delete(key);
  }

  hasMany(keys: Int32Array, out: Uint8Array): void {
    for (let i = 0; i < keys.length; i++) out[i] = +this.keys.has(keys[i]);
  }

  stats(): { bytesInUse: number } {
    return { bytesInUse: heapInUse() - this.heapBefore };
  }
}

// Both tell a new key by the size, which saves a second lookup.
class SetTable extends BuiltIn<Set<Key>> {
  tryAdd(key: Key): boolean {
    return this.keys.size !== this.keys.add(key).size;
  }
}

export class MapTable extends BuiltIn<Map<Key, number>> {
  tryAdd(key: Key): boolean {
    return this.keys.size !== this.keys.set(key, 1).size;
  }
}

export const builtInSet: ScriptSubject = {
  name: 'Set',
  groups: ['built-in'],
  create: () => new SetTable(new Set()),
};

export const builtInMap: ScriptSubject = {
  name: 'Map',
  groups: ['map'],
  create: () => new MapTable(new Map()),
};
