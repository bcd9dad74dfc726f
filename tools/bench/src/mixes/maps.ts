import { LockFreeMap } from '@threadhash/lf-hashset';
import type { Key, ScriptSubject, Table } from './subject';

type AnyMap = LockFreeMap<Key, number>;

function asTable(map: AnyMap): Table {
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

function subjectOf(name: string, Class: typeof LockFreeMap): ScriptSubject {
  return {
    name,
    groups: ['map'],
    ours: true,
    create: ({ key }) => asTable(new Class({ key, value: 'int32' })),
    attach: (handle) => asTable(Class.attach(handle)),
  };
}

export const lockFreeMap = subjectOf('LockFreeMap', LockFreeMap);
