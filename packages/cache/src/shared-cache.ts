import {
  type DataType,
  exposeEntries,
  type Inspect,
  type InspectOptions,
  isBytes,
  type KeyType,
  type Primitive,
  render,
  type TypeOf,
  type ValueType,
} from '@threadhash/collection';
import { checkOptionNames, describe, type WatchedWorker } from '@threadhash/shared-mem';
import { type Readable, timeIn } from './data/record';
import { holds, lower, lowerChecked, payloadOf, raise, sizeOf, valueIn } from './data/types';
import { CacheListing } from './listing';
import {
  type AnyOptions,
  type CacheExtras,
  type CacheHandle,
  type CacheOptions,
  checkDuration,
  checkHandle,
  createHandle,
  isHandle,
  LEAST_ENTRY_SIZE,
  type Limits,
  type Opened,
  open,
} from './open';
import { announceOnExit } from './signals/exits';
import { Waiter } from './signals/lines';
import { DROPPED, EVICTIONS, EXPIRATIONS, HITS, MISSES, type Tally } from './signals/tally';
import { unlessAborted } from './signals/waiting';
import type { Store, Write } from './store';

export interface WriteOptions {
  /** How long this entry lives, in place of the cache's `ttlMs`. Infinity is for ever. */
  ttlMs?: number | undefined;
}

export interface FetchOptions extends WriteOptions {
  /** Rejects this call. A loader that it has started goes on, for the other callers. */
  signal?: AbortSignal | null | undefined;
}

/** The counts are those of all threads, since the cache was made. */
export interface CacheStats {
  size: number;
  /** Calls of `get` and `fetch` that found a value at once. */
  hits: number;
  misses: number;
  /** Live entries that were removed to make room. */
  evictions: number;
  expirations: number;
  /** Writes that stored nothing, because another thread kept a full arena from being reused. */
  dropped: number;
  bytesInUse: number;
  bytesCommitted: number;
  maxBytes: number;
}

const WRITE_OPTIONS = ['ttlMs'];
const FETCH_OPTIONS = ['ttlMs', 'signal'];

class SharedCacheBase<K, V> {
  readonly #opened: Opened;
  readonly #store: Store;
  readonly #tally: Tally;
  readonly #keyType: DataType;
  readonly #valueType: DataType;

  /** @internal */
  constructor(source: unknown = {}, extras: AnyOptions = {}) {
    const options = source as AnyOptions;
    this.#opened = isHandle(source)
      ? open(checkHandle(source, extras), extras)
      : open(createHandle(options), options);
    this.#store = this.#opened.store;
    this.#tally = this.#opened.tally;
    this.#keyType = this.#opened.keyType;
    this.#valueType = this.#opened.valueType;
    exposeEntries(this, new CacheListing(this.#opened));
  }

  /** @internal */
  static attach(handle: unknown, extras: AnyOptions = {}): object {
    // Not through a subclass's own constructor, whose arguments may mean something else.
    // biome-ignore lint/complexity/noThisInStatic: a subclass gets an instance of itself
    const Class = typeof this === 'function' ? this : SharedCacheBase;
    return Reflect.construct(SharedCacheBase, [checkHandle(handle, extras), extras], Class);
  }

  /** Post this to another thread, and pass it to `attach` there. */
  get handle(): CacheHandle<K, V> {
    return this.#opened.handle as CacheHandle<K, V>;
  }

  /** The entries that have not expired. Exact when no write is in flight and none was cut short. */
  get size(): number {
    return this.#store.size();
  }

  get(key: K): V | undefined {
    const lowered = lower(this.#keyType, key);
    const record = this.#use(lowered);
    if (record !== undefined) return valueIn(this.#valueType, record) as V;
    if (holds(this.#keyType, lowered)) this.#store.room.noteMiss(lowered);
    return undefined;
  }

  /** Unlike `get`, it neither protects the entry from eviction nor counts in `stats`. */
  has(key: K): boolean {
    return this.#store.find(lower(this.#keyType, key), false) !== undefined;
  }

  set(key: K, value: V, options?: WriteOptions): this {
    const ttlMs = this.#ttlOf('set', options, WRITE_OPTIONS);
    this.#store.set(this.#writeOf(lowerChecked('A key', this.#keyType, key), value, ttlMs));
    return this;
  }

  delete(key: K): boolean {
    return this.#store.delete(lower(this.#keyType, key));
  }

  /** Removes every entry that is present throughout the call. Loads under way store nothing. */
  clear(): void {
    this.#store.clear();
  }

  /** The cached value, or else that of `load`, which one caller runs while all others wait for it. */
  async fetch(key: K, load: (key: K) => V | PromiseLike<V>, options?: FetchOptions): Promise<V> {
    const ttlMs = this.#ttlOf('fetch', options, FETCH_OPTIONS);
    const signal = options?.signal ?? undefined;
    checkFetch(load, signal);
    const lowered = lowerChecked('A key', this.#keyType, key);
    let record = this.#use(lowered);
    if (record === undefined) {
      // The caller may reuse its bytes while the load is under way.
      const kept = isBytes(lowered) ? new Uint8Array(lowered) : lowered;
      const loading = this.#load(key, kept, load, ttlMs, signal);
      record = await (signal === undefined ? loading : unlessAborted(loading, signal));
    }
    return valueIn(this.#valueType, record) as V;
  }

  stats(): CacheStats {
    const { size } = this;
    const tally = this.#tally;
    const { bytesInUse, bytesCommitted, maxBytes } = this.#store.entries.stats();
    return {
      size,
      hits: tally.total(HITS),
      misses: tally.total(MISSES),
      evictions: tally.total(EVICTIONS),
      expirations: tally.total(EXPIRATIONS),
      dropped: tally.total(DROPPED),
      bytesInUse,
      bytesCommitted,
      maxBytes,
    };
  }

  /** Lets others reuse memory that this thread might be reading. Call it before blocking for long. */
  release(): void {
    this.#tally.send();
    this.#store.entries.release();
  }

  /** Once a Node worker has exited, recovers its memory and hands its loads to their waiters. */
  watch(worker: WatchedWorker): void {
    this.#store.entries.watch(worker);
    announceOnExit(worker, this.#opened.handle.id, this.#opened.bells);
  }

  /** The same by hand, given the thread's `threadId()`. Only once it has surely exited. */
  recover(id: number): void {
    this.#store.entries.recover(id);
    this.#opened.bells.announceExit(id);
  }

  /** @internal */
  [Symbol.for('nodejs.util.inspect.custom')](
    depth: number,
    options: InspectOptions,
    inspect: Inspect,
  ): string {
    return render(this.constructor.name, new CacheListing(this.#opened), depth, options, inspect);
  }

  #use(key: unknown): Readable | undefined {
    const record = this.#store.find(key, true);
    this.#tally.count(record === undefined ? MISSES : HITS);
    return record;
  }

  async #load(
    given: K,
    key: unknown,
    load: (key: K) => unknown,
    ttlMs: number,
    signal?: AbortSignal,
  ): Promise<Readable> {
    const steps = this.#opened.loads.steps(key);
    let step = steps.next();
    let waiter: Waiter | undefined;
    try {
      while (!step.done) {
        try {
          if (step.value === undefined) {
            waiter?.leave();
            const result = load(waiter === undefined ? given : this.#keyOf(key));
            // Each await makes the tables let go of their memory and take it up again.
            const value = Object(result) === result ? await result : result;
            step = steps.next(this.#writeOf(key, value, ttlMs));
          } else {
            waiter ??= new Waiter(this.#opened.handle.id, key, signal);
            await waiter.wait(step.value);
            signal?.throwIfAborted();
            step = steps.next();
          }
        } catch (error) {
          step = steps.throw(error);
        }
      }
      return step.value;
    } finally {
      waiter?.leave();
    }
  }

  /** The key as it was when `fetch` was called, whatever its caller has done to it since. */
  #keyOf(lowered: unknown): K {
    const copy = isBytes(lowered) ? new Uint8Array(lowered) : lowered;
    return raise(this.#keyType, copy) as K;
  }

  #ttlOf(method: string, options: WriteOptions | undefined, names: string[]): number {
    if (options !== undefined) checkOptionNames(method, options, names);
    const ttlMs = options?.ttlMs;
    return ttlMs === undefined ? this.#opened.handle.settings.ttlMs : checkDuration('ttlMs', ttlMs);
  }

  #writeOf(key: unknown, value: unknown, ttlMs: number): Write {
    const lowered = lowerChecked('A value', this.#valueType, value);
    const size = sizeOf(this.#keyType, key) + sizeOf(this.#valueType, lowered);
    const { maxSize, maxBytes } = this.#opened.handle.settings;
    // An entry that fills most of the arena would evict all the others, and might still not fit.
    if (size > maxSize || size > maxBytes / 2) {
      const limit = size > maxSize ? `maxSize = ${maxSize}` : `half of maxBytes = ${maxBytes}`;
      throw new RangeError(
        `An entry of ${size} bytes is too large for the cache: it exceeds ${limit}.`,
      );
    }
    const payload = payloadOf(lowered);
    return { key, payload, size: Math.max(size, LEAST_ENTRY_SIZE), expiry: timeIn(ttlMs) };
  }
}

function checkFetch(load: unknown, signal: AbortSignal | undefined): void {
  if (typeof load !== 'function') {
    throw new TypeError(`fetch takes a function that loads the value, but got ${describe(load)}.`);
  }
  if (signal === undefined) return;
  if (typeof signal?.throwIfAborted !== 'function') {
    throw new TypeError(`signal must be an AbortSignal, but got ${describe(signal)}.`);
  }
  signal.throwIfAborted();
}

/** No value has this type, so it is inferred only for an option that is left out. */
type Omitted = { omitted: never };
type Held<T> = Omitted extends T ? Primitive : TypeOf<T>;

export interface SharedCacheConstructor {
  /** The spare type parameter keeps `SharedCache<K, V>` from selecting this signature. */
  new <T extends KeyType | Omitted, U extends ValueType | Omitted, _Spare>(
    options: Limits & { key?: T | undefined; value?: U | undefined },
  ): SharedCache<Held<T>, Held<U>>;
  /** Attaches, as `attach` does, but runs a subclass's constructor too. */
  new <K = Primitive, V = Primitive>(
    handle: CacheHandle<K, V>,
    extras?: CacheExtras<K, V>,
  ): SharedCache<K, V>;
  new <K = Primitive, V = Primitive>(options: CacheOptions<K, V>): SharedCache<K, V>;
  /** Takes constant time, and needs no detach. `extras` repeats a codec. */
  attach<K = Primitive, V = Primitive>(
    handle: CacheHandle<K, V>,
    extras?: CacheExtras<K, V>,
  ): SharedCache<K, V>;
  // biome-ignore lint/suspicious/noExplicitAny: as in Map, since every subclass must fit it
  readonly prototype: SharedCache<any, any>;
}

/** A bounded cache that all threads share. Values are copied in and out. */
export const SharedCache = /* @__PURE__ */ Object.defineProperty(SharedCacheBase, 'name', {
  value: 'SharedCache',
}) as unknown as SharedCacheConstructor;
export interface SharedCache<K, V> extends SharedCacheBase<K, V> {}
