import { LockFreeMap } from '@threadhash/lf-hashset';
import type { Key, ScriptSubject, Table } from './subject';

function asTable(map: LockFreeMap<Key, number>): Table {
  return {
    has: (key) => map.has(key),
    tryAdd: (key) => map.tryAdd(key, 1),
    delete: (key) => map.delete(key),
    stats: () => map.stats(),
    handle: map.handle,
    get size() {
      return map.size;
    },
  };
}

export const lockFreeMap: ScriptSubject = {
  name: 'LockFreeMap',
  groups: ['map'],
  ours: true,
  create: ({ key }) => asTable(new LockFreeMap({ key, value: 'int32' })),
  attach: (handle) => asTable(LockFreeMap.attach(handle)),
};
