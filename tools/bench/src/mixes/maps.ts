import { FlatMap } from '@threadhash/flat';
import { LockFreeMap } from '@threadhash/lf-hashset';
import type { Key, ScriptSubject, Table, TableClass } from './subject';

type AnyMap = FlatMap<Key, number>;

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

function subjectOf(name: string, Class: TableClass): ScriptSubject {
  return {
    name,
    groups: ['map'],
    ours: true,
    create: ({ key }) => asTable(new Class({ key, value: 'int32' } as never) as AnyMap),
    attach: (handle) => asTable(Class.attach?.(handle) as AnyMap),
  };
}

export const flatMap = subjectOf('FlatMap', FlatMap);
export const lockFreeMap = subjectOf('LockFreeMap', LockFreeMap);
