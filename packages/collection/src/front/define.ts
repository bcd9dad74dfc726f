/** Turns an algorithm into its public Set and Map classes. */
import { describe } from '@threadhash/shared-mem';
import type { Algorithm } from '../engine/engine';
import type { InstanceTypes, MapConstructor, SetConstructor, SharedTypes } from './constructors';
import { DirectMap, DirectSet } from './direct-classes';
import { isHandle } from './handle';
import { loadTable } from './load';
import { checkEntry } from './many';
import { type AnyOptions, attachTable, createTable, type Definition, Opened } from './open';
import { SharedMap } from './shared-map';
import { SharedSet } from './shared-set';

type Base = new (opened: Opened) => object;

function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Iterable<unknown> | undefined)?.[Symbol.iterator] === 'function';
}

function openFor(definition: Definition, first: unknown, second: unknown): Opened {
  if (first instanceof Opened) return first;
  if (first === undefined || first === null || isIterable(first)) {
    return createTable(definition, (second ?? {}) as AnyOptions);
  }
  if (isHandle(first)) return attachTable(definition, first, (second ?? {}) as AnyOptions);
  if (second === undefined) return createTable(definition, first as AnyOptions);
  throw new TypeError(
    `${definition.name} takes an iterable before its options, but got ${describe(first)}.`,
  );
}

function define(
  Front: Base,
  definition: Definition,
  fill: (table: never, items: Iterable<unknown>) => void,
): unknown {
  const { name } = definition;
  // Stack traces use a class's name in the source if it has one, so it is named by a property.
  const named = {
    [name]: class extends Front {
      constructor(...[first, second]: unknown[]) {
        super(openFor(definition, first, second));
        if (isIterable(first)) fill(this as never, first);
      }

      static attach(handle: unknown, extras: AnyOptions = {}): object {
        // biome-ignore lint/complexity/noThisInStatic: a subclass gets an instance of itself
        return wrap(this, attachTable(definition, handle, extras));
      }

      static load(data: unknown, options: AnyOptions = {}): object {
        // biome-ignore lint/complexity/noThisInStatic: as in attach
        return loadTable(definition, data, options, (opened) => wrap(this, opened));
      }
    },
  };
  // Not through a subclass's own constructor, whose arguments may mean something else.
  const wrap = (Class: unknown, opened: Opened): object =>
    Reflect.construct(named[name], [opened], typeof Class === 'function' ? Class : named[name]);
  return named[name];
}

/** As Set's constructor does: through `add`, which a subclass may have replaced. */
function fillSet(set: SharedSet<unknown>, keys: Iterable<unknown>): void {
  const { add } = set;
  checkAdder('add', add);
  for (const key of keys) add.call(set, key);
}

function fillMap(map: SharedMap<unknown, unknown>, entries: Iterable<unknown>): void {
  const { set } = map;
  checkAdder('set', set);
  for (const entry of entries) {
    checkEntry(entry);
    set.call(map, entry[0], entry[1]);
  }
}

function checkAdder(name: string, adder: unknown): void {
  if (typeof adder !== 'function') {
    throw new TypeError(`The table's ${name} must be a method, but is ${describe(adder)}.`);
  }
}

export function defineSet<Own, Types extends InstanceTypes = SharedTypes>(
  name: string,
  algorithm: Algorithm<Own>,
): SetConstructor<Own, Types> {
  const definition: Definition = { name, shape: 'set', algorithm: algorithm as Algorithm };
  const Front = algorithm.takesDirectCalls ? DirectSet : SharedSet;
  return define(Front, definition, fillSet) as SetConstructor<Own, Types>;
}

export function defineMap<Own, Types extends InstanceTypes = SharedTypes>(
  name: string,
  algorithm: Algorithm<Own>,
): MapConstructor<Own, Types> {
  const definition: Definition = { name, shape: 'map', algorithm: algorithm as Algorithm };
  const Front = algorithm.takesDirectCalls ? DirectMap : SharedMap;
  return define(Front, definition, fillMap) as MapConstructor<Own, Types>;
}
