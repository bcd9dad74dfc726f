/** Turns an algorithm into its public Set and Map classes. */
import { describe } from '@threadhash/shared-mem';
import type { KeyType, Primitive, TypeFor, TypeOf, ValueType } from '../data/types';
import type { Algorithm } from '../engine/engine';
import type { MapHandle, SetHandle } from './handle';
import {
  type AnyOptions,
  attachTable,
  createTable,
  type Definition,
  Opened,
  type TableOptions,
} from './open';
import { SharedMap } from './shared-map';
import { SharedSet } from './shared-set';

export type SetOptions<K, Own = object> = TableOptions<K> & Own & { key?: TypeFor<K> | undefined };

export type MapOptions<K, V, Own = object> = SetOptions<K, Own> & {
  value?: TypeFor<V> | 'json' | undefined;
};

type Keyed<T, Own> = TableOptions<TypeOf<T>> & Own & { key: T };

/**
 * `Own` is the options of the algorithm itself. The signatures that infer from `key` and `value`
 * have a spare type parameter, so that `X<K>` and `class extends X<K>` never select them.
 */
export interface SetConstructor<Own = object> {
  new <T extends KeyType, _Spare>(options: Keyed<T, Own>): SharedSet<TypeOf<T>>;
  new <T extends KeyType, _Spare>(
    keys: Iterable<NoInfer<TypeOf<T>>> | null | undefined,
    options: Keyed<T, Own>,
  ): SharedSet<TypeOf<T>>;
  new <K = Primitive>(keys?: Iterable<K> | null, options?: SetOptions<K, Own>): SharedSet<K>;
  new <K = Primitive>(options: SetOptions<K, Own>): SharedSet<K>;
  /** `extras` repeats what cannot be cloned: `hash`, and a user's codec or bucket. */
  attach<K = Primitive>(handle: SetHandle<K>, extras?: SetOptions<K, Own>): SharedSet<K>;
  readonly prototype: SharedSet<unknown>;
}

/** No value has this type, so it is inferred only for an option that is left out. */
type Omitted = { omitted: never };
type Held<T> = Omitted extends T ? Primitive : TypeOf<T>;

type Typed<T, U, Own> = TableOptions<Held<T>> &
  Own &
  ({ key: T; value?: U } | { key?: T; value: U });

export interface MapConstructor<Own = object> {
  new <T extends KeyType | Omitted, U extends ValueType | Omitted, _Spare>(
    options: Typed<T, U, Own>,
  ): SharedMap<Held<T>, Held<U>>;
  new <T extends KeyType | Omitted, U extends ValueType | Omitted, _Spare>(
    entries: Iterable<NoInfer<readonly [Held<T>, Held<U>]>> | null | undefined,
    options: Typed<T, U, Own>,
  ): SharedMap<Held<T>, Held<U>>;
  new <K = Primitive, V = Primitive>(
    entries?: Iterable<readonly [K, V]> | null,
    options?: MapOptions<K, V, Own>,
  ): SharedMap<K, V>;
  new <K = Primitive, V = Primitive>(options: MapOptions<K, V, Own>): SharedMap<K, V>;
  /** `extras` repeats what cannot be cloned: `hash`, and a user's codec or bucket. */
  attach<K = Primitive, V = Primitive>(
    handle: MapHandle<K, V>,
    extras?: MapOptions<K, V, Own>,
  ): SharedMap<K, V>;
  // biome-ignore lint/suspicious/noExplicitAny: as in Map, since every subclass must fit it
  readonly prototype: SharedMap<any, any>;
}

type Base = new (opened: Opened) => object;

function define(
  Front: Base,
  definition: Definition,
  fill: (table: never, items: never) => void,
): unknown {
  const { name } = definition;

  function openFor(first: unknown, second: unknown): Opened {
    if (first instanceof Opened) return first;
    if (first === undefined || first === null || isIterable(first)) {
      return createTable(definition, (second ?? {}) as AnyOptions);
    }
    if (second === undefined) return createTable(definition, first as AnyOptions);
    throw new TypeError(
      `${name} takes an iterable before its options, but got ${describe(first)}.`,
    );
  }

  class Defined extends Front {
    constructor(first?: unknown, second?: unknown) {
      super(openFor(first, second));
      if (isIterable(first)) fill(this as never, first as never);
    }

    static attach(handle: unknown, extras: AnyOptions = {}): Defined {
      // Not through a subclass's own constructor, whose arguments may mean something else.
      // biome-ignore lint/complexity/noThisInStatic: a subclass gets an instance of itself
      const Class = typeof this === 'function' ? this : Defined;
      return Reflect.construct(Defined, [attachTable(definition, handle, extras)], Class);
    }
  }
  return Object.defineProperty(Defined, 'name', { value: name });
}

function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof (value as Iterable<unknown> | undefined)?.[Symbol.iterator] === 'function';
}

export function defineSet<Own>(name: string, algorithm: Algorithm<Own>): SetConstructor<Own> {
  const fill = (set: SharedSet<unknown>, keys: Iterable<unknown>): void => {
    for (const key of keys) set.add(key);
  };
  const definition: Definition = { name, shape: 'set', algorithm: algorithm as Algorithm };
  return define(SharedSet, definition, fill) as SetConstructor<Own>;
}

export function defineMap<Own>(name: string, algorithm: Algorithm<Own>): MapConstructor<Own> {
  const fill = (map: SharedMap<unknown, unknown>, entries: Iterable<[unknown, unknown]>): void => {
    map.setMany(entries);
  };
  const definition: Definition = { name, shape: 'map', algorithm: algorithm as Algorithm };
  return define(SharedMap, definition, fill) as MapConstructor<Own>;
}
