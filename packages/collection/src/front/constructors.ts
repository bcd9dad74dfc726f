/** The types of the classes that `defineSet` and `defineMap` make. */
import type { KeyType, Primitive, TypeFor, TypeOf, ValueType } from '../data/types';
import type { MapHandle, SetHandle } from './handle';
import type { SavedData, SavedStream } from './load';
import type { TableOptions } from './open';
import type { SharedMap } from './shared-map';
import type { SharedSet } from './shared-set';

export type SetOptions<K, Own = object> = TableOptions<K> & Own & { key?: TypeFor<K> | undefined };

export type MapOptions<K, V, Own = object> = SetOptions<K, Own> & {
  value?: TypeFor<V> | 'json' | undefined;
};

/**
 * Gives instances a type of their own, so that editors show the table's name. Extend it with
 * `set: MySet<this['key']>` and `map: MyMap<this['key'], this['value']>`.
 */
export interface InstanceTypes {
  readonly key: unknown;
  readonly value: unknown;
  readonly set: unknown;
  readonly map: unknown;
}

export interface SharedTypes extends InstanceTypes {
  readonly set: SharedSet<this['key']>;
  readonly map: SharedMap<this['key'], this['value']>;
}

type SetOf<Types extends InstanceTypes, K> = (Types & { key: K })['set'];
type MapOf<Types extends InstanceTypes, K, V> = (Types & { key: K; value: V })['map'];

type Keyed<T, Own> = TableOptions<TypeOf<T>> & Own & { key: T };

/** No value has this type, so it is inferred only for an option that is left out. */
type Omitted = { omitted: never };
type Held<T> = Omitted extends T ? Primitive : TypeOf<T>;

type Typed<T, U, Own> = TableOptions<Held<T>> &
  Own &
  ({ key: T; value?: U } | { key?: T; value: U });

type KeyedOrNot<T, Own> = TableOptions<Held<T>> & Own & { key?: T | undefined };
type TypedOrNot<T, U, Own> = KeyedOrNot<T, Own> & { value?: U | undefined };

/** A stream gives a promise. */
type Loaded<Data, Table> = Data extends SavedData ? Table : Promise<Table>;

/** Named, so that an error about an option does not speak of iterables. */
interface Contents<T> extends Iterable<T> {}

/**
 * `Own` is the options of the algorithm itself. The signatures that infer from `key` and `value`
 * have a spare type parameter, so that `X<K>` and `class extends X<K>` never select them.
 *
 * When a call fits none, the compiler explains only the last signature that it tried. So the last
 * two take all that those before them do, with type arguments and without.
 */
export interface SetConstructor<Own = object, Types extends InstanceTypes = SharedTypes> {
  new <T extends KeyType, _Spare>(options: Keyed<T, Own>): SetOf<Types, TypeOf<T>>;
  new <T extends KeyType, _Spare>(
    keys: Iterable<NoInfer<TypeOf<T>>> | null | undefined,
    options: Keyed<T, Own>,
  ): SetOf<Types, TypeOf<T>>;
  new <K = Primitive>(keys?: Iterable<K> | null, options?: SetOptions<K, Own>): SetOf<Types, K>;
  new <K = Primitive>(options: SetOptions<K, Own>): SetOf<Types, K>;
  /** Attaches, as `attach` does, but runs a subclass's constructor too. */
  new <K = Primitive>(handle: SetHandle<K>, extras?: SetOptions<K, Own>): SetOf<Types, K>;
  new <K = Primitive>(
    source: SetOptions<K, Own> | Contents<K> | SetHandle<K>,
    options?: SetOptions<K, Own>,
  ): SetOf<Types, K>;
  new <T extends KeyType | Omitted, _Spare>(
    source: KeyedOrNot<T, Own> | Contents<NoInfer<Held<T>>>,
    options?: KeyedOrNot<T, Own>,
  ): SetOf<Types, Held<T>>;
  /** `extras` repeats what cannot be cloned: `hash`, and a user's codec or bucket. */
  attach<K = Primitive>(handle: SetHandle<K>, extras?: SetOptions<K, Own>): SetOf<Types, K>;
  /** A new set with the keys that `save` gave. `options` repeats a codec, and may add others. */
  load<T extends KeyType, _Spare>(data: SavedData, options: Keyed<T, Own>): SetOf<Types, TypeOf<T>>;
  load<T extends KeyType, _Spare>(
    data: SavedStream,
    options: Keyed<T, Own>,
  ): Promise<SetOf<Types, TypeOf<T>>>;
  load<K = Primitive>(data: SavedData, options?: SetOptions<K, Own>): SetOf<Types, K>;
  load<K = Primitive>(data: SavedStream, options?: SetOptions<K, Own>): Promise<SetOf<Types, K>>;
  load<T extends KeyType | Omitted, Data extends SavedData | SavedStream>(
    data: Data,
    options?: KeyedOrNot<T, Own>,
  ): Loaded<Data, SetOf<Types, Held<T>>>;
  readonly prototype: SetOf<Types, unknown>;
}

/** As `SetConstructor`. */
export interface MapConstructor<Own = object, Types extends InstanceTypes = SharedTypes> {
  new <T extends KeyType | Omitted, U extends ValueType | Omitted, _Spare>(
    options: Typed<T, U, Own>,
  ): MapOf<Types, Held<T>, Held<U>>;
  new <T extends KeyType | Omitted, U extends ValueType | Omitted, _Spare>(
    entries: Iterable<NoInfer<readonly [Held<T>, Held<U>]>> | null | undefined,
    options: Typed<T, U, Own>,
  ): MapOf<Types, Held<T>, Held<U>>;
  new <K = Primitive, V = Primitive>(
    entries?: Iterable<readonly [K, V]> | null,
    options?: MapOptions<K, V, Own>,
  ): MapOf<Types, K, V>;
  new <K = Primitive, V = Primitive>(options: MapOptions<K, V, Own>): MapOf<Types, K, V>;
  /** Attaches, as `attach` does, but runs a subclass's constructor too. */
  new <K = Primitive, V = Primitive>(
    handle: MapHandle<K, V>,
    extras?: MapOptions<K, V, Own>,
  ): MapOf<Types, K, V>;
  new <K = Primitive, V = Primitive>(
    source: MapOptions<K, V, Own> | Contents<readonly [K, V]> | MapHandle<K, V>,
    options?: MapOptions<K, V, Own>,
  ): MapOf<Types, K, V>;
  new <T extends KeyType | Omitted, U extends ValueType | Omitted, _Spare>(
    source: TypedOrNot<T, U, Own> | Contents<NoInfer<readonly [Held<T>, Held<U>]>>,
    options?: TypedOrNot<T, U, Own>,
  ): MapOf<Types, Held<T>, Held<U>>;
  /** `extras` repeats what cannot be cloned: `hash`, and a user's codec or bucket. */
  attach<K = Primitive, V = Primitive>(
    handle: MapHandle<K, V>,
    extras?: MapOptions<K, V, Own>,
  ): MapOf<Types, K, V>;
  /** A new map with the entries that `save` gave. `options` repeats a codec, and may add others. */
  load<T extends KeyType | Omitted, U extends ValueType | Omitted, _Spare>(
    data: SavedData,
    options: Typed<T, U, Own>,
  ): MapOf<Types, Held<T>, Held<U>>;
  load<T extends KeyType | Omitted, U extends ValueType | Omitted, _Spare>(
    data: SavedStream,
    options: Typed<T, U, Own>,
  ): Promise<MapOf<Types, Held<T>, Held<U>>>;
  load<K = Primitive, V = Primitive>(
    data: SavedData,
    options?: MapOptions<K, V, Own>,
  ): MapOf<Types, K, V>;
  load<K = Primitive, V = Primitive>(
    data: SavedStream,
    options?: MapOptions<K, V, Own>,
  ): Promise<MapOf<Types, K, V>>;
  load<
    T extends KeyType | Omitted,
    U extends ValueType | Omitted,
    Data extends SavedData | SavedStream,
  >(data: Data, options?: TypedOrNot<T, U, Own>): Loaded<Data, MapOf<Types, Held<T>, Held<U>>>;
  // biome-ignore lint/suspicious/noExplicitAny: as in Map, since every subclass must fit it
  readonly prototype: MapOf<Types, any, any>;
}
