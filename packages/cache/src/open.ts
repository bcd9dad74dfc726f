/**
 * Makes a cache, or attaches to one. It is a flat map, and a few buffers of fixed length. The system
 * gives a buffer memory only as it is touched, so frames that are never used cost none.
 */
import { type Codec, type DataType, resolveType, type TypeFor } from '@threadhash/collection';
import { type Arena, FlatMap, HashView, type MapHandle, type MapOptions } from '@threadhash/flat';
import {
  type ArenaHandle,
  checkInteger,
  checkNumber,
  checkOptionNames,
  describe,
  randomWords,
} from '@threadhash/shared-mem';
import type { Stored } from './data/record';
import { holdsBytes } from './data/types';
import { CLOCK_BYTES, Clock } from './eviction/clock';
import { FAMINE_BYTES, Famine } from './eviction/famine';
import { FRAME_BYTES, Frames } from './eviction/frames';
import { bytesOfHistory, History } from './eviction/history';
import type { Bounds } from './eviction/room';
import { bytesOfTotals, FAN, roundUpToFan, Totals } from './eviction/totals';
import { Loads } from './loads';
import { BELLS_BYTES, Bells } from './signals/bells';
import { TALLY_BYTES, Tally } from './signals/tally';
import { Store } from './store';

/** The options of a cache but for `key` and `value`. It needs `maxEntries`, `maxSize` or both. */
export interface Limits {
  /** The most entries, up to 16 million. */
  maxEntries?: number | undefined;
  /** The most bytes of keys and values. */
  maxSize?: number | undefined;
  /** How long an entry lives after it is written. For ever, by default. */
  ttlMs?: number | undefined;
  /** How long `fetch` waits for another call's loader before it runs its own. 10,000 by default. */
  loadTimeoutMs?: number | undefined;
  /** The most memory for the cache's arena, overheads included. */
  maxBytes?: number | undefined;
  /** An existing arena to live in, instead of one of its own. */
  arena?: Arena | ArenaHandle | undefined;
  /** The seed of the keys' hash, on which evictions depend a little. For repeatable tests. */
  seed?: number | undefined;
}

/** What `attach` may repeat. It must repeat a codec, which cannot be posted. */
export interface CacheExtras<K, V> {
  key?: TypeFor<K> | undefined;
  value?: TypeFor<V> | 'json' | undefined;
}

export interface CacheOptions<K, V> extends Limits, CacheExtras<K, V> {}

interface Settings extends Bounds {
  readonly ttlMs: number;
  readonly loadTimeoutMs: number;
  readonly maxBytes: number;
  readonly frames: number;
  readonly key: string;
  readonly value: string;
}

/** Names a cache to other threads. Can be posted, with no transfer list. */
export interface CacheHandle<K, V> {
  readonly cacheLayout: number;
  readonly id: string;
  readonly settings: Settings;
  readonly entries: MapHandle<unknown, Stored>;
  readonly buffers: Record<
    'frames' | 'totals' | 'clock' | 'history' | 'famine' | 'bells' | 'tally',
    SharedArrayBuffer
  >;
  /** Never present: it only carries the types to `attach`. */
  readonly types?: [K, V];
}

type Handle = CacheHandle<unknown, unknown>;
type TypeOption = string | Codec<unknown> | undefined;
export type AnyOptions = Limits & { key?: TypeOption; value?: TypeOption };

/** A cache in this thread. */
export interface Opened {
  readonly handle: Handle;
  readonly keyType: DataType;
  readonly valueType: DataType;
  readonly store: Store;
  readonly loads: Loads;
  readonly bells: Bells;
  readonly tally: Tally;
}

const LAYOUT = 2;
/** A record has three bytes for its frame. */
const MOST_ENTRIES = 16_000_000;
/** What the smallest entry counts towards `maxSize`, which thereby limits the frames too. */
export const LEAST_ENTRY_SIZE = 8;
/** For writes that replace an entry, and hold two frames for a moment. */
const SPARE_FRAMES = 2 * FAN;
const DEFAULT_LOAD_TIMEOUT_MS = 10_000;

const TYPE_OPTIONS = ['key', 'value'];
const LIMITS = ['maxEntries', 'maxSize', 'ttlMs', 'loadTimeoutMs', 'maxBytes', 'arena', 'seed'];

export function checkDuration(name: string, ms: unknown): number {
  if (typeof ms === 'number' && ms <= 0) {
    throw new RangeError(
      `${name} must be more than 0, but got ${ms}. For no limit, pass Infinity.`,
    );
  }
  return checkNumber(name, ms, 0, Infinity);
}

function boundsOf(limits: Limits): Bounds {
  const [maxEntries, maxSize] = [limits.maxEntries, limits.maxSize].map((bound) =>
    bound === Infinity ? undefined : bound,
  );
  if (maxEntries === undefined && maxSize === undefined) {
    throw new TypeError('SharedCache needs a bound. Pass maxEntries, maxSize or both.');
  }
  return {
    maxEntries:
      maxEntries === undefined
        ? MOST_ENTRIES
        : checkInteger('maxEntries', maxEntries, 1, MOST_ENTRIES),
    maxSize:
      maxSize === undefined
        ? Infinity
        : checkInteger('maxSize', maxSize, LEAST_ENTRY_SIZE, Number.MAX_SAFE_INTEGER),
  };
}

export function createHandle(options: AnyOptions): Handle {
  checkOptionNames('SharedCache', options, [...LIMITS, ...TYPE_OPTIONS]);
  const bounds = boundsOf(options);
  const { ttlMs = Infinity, loadTimeoutMs = DEFAULT_LOAD_TIMEOUT_MS } = options;
  checkDuration('ttlMs', ttlMs);
  checkDuration('loadTimeoutMs', loadTimeoutMs);
  const keyType = resolveType('key', options.key);
  const valueType = resolveType('value', options.value);
  // Keys reach the tables already encoded.
  const key = holdsBytes(keyType) ? 'bytes' : keyType.name;
  const value = holdsBytes(valueType) ? 'bytes' : 'string';
  const { maxBytes, arena, seed } = options;
  const entries = new FlatMap({ key, value, maxBytes, arena, seed } as MapOptions<unknown, Stored>);
  const mostEntries = Math.min(bounds.maxEntries, bounds.maxSize / LEAST_ENTRY_SIZE);
  const frames = roundUpToFan(mostEntries + SPARE_FRAMES);
  const names = { key: keyType.name, value: valueType.name };
  return Object.freeze({
    cacheLayout: LAYOUT,
    id: randomWords(2).join(),
    entries: entries.handle,
    settings: {
      ...bounds,
      ...names,
      ttlMs,
      loadTimeoutMs,
      frames,
      maxBytes: entries.stats().maxBytes,
    },
    buffers: {
      frames: new SharedArrayBuffer(frames * FRAME_BYTES),
      totals: new SharedArrayBuffer(bytesOfTotals(frames)),
      clock: new SharedArrayBuffer(CLOCK_BYTES),
      history: new SharedArrayBuffer(bytesOfHistory(frames)),
      famine: new SharedArrayBuffer(FAMINE_BYTES),
      bells: new SharedArrayBuffer(BELLS_BYTES),
      tally: new SharedArrayBuffer(TALLY_BYTES),
    },
  });
}

export const isHandle = (given: unknown): given is Handle =>
  typeof (given as Handle | undefined)?.cacheLayout === 'number';

export function checkHandle(given: unknown, extras: unknown): Handle {
  if (!isHandle(given)) {
    throw new TypeError(
      `SharedCache.attach takes a cache's handle, but got ${describe(given)}. ` +
        'Post cache.handle to the other thread, not the cache itself.',
    );
  }
  if (given.cacheLayout !== LAYOUT) {
    throw new TypeError(
      `The handle has layout version ${given.cacheLayout}, but this SharedCache reads ${LAYOUT}. ` +
        'Use the same release in every thread.',
    );
  }
  checkOptionNames('SharedCache.attach', extras, TYPE_OPTIONS);
  return given;
}

function typeFor(role: 'key' | 'value', name: string, given: TypeOption): DataType {
  if (given === undefined && name.startsWith('codec')) {
    throw new TypeError(`The cache has a ${role} codec. Pass it too: attach(handle, { ${role} }).`);
  }
  const type = resolveType(role, given ?? name);
  if (type.name !== name) {
    throw new TypeError(`The cache's ${role} type is '${name}', but attach got '${type.name}'.`);
  }
  return type;
}

export function open(handle: Handle, { key, value }: AnyOptions): Opened {
  const { settings, buffers } = handle;
  const entries = FlatMap.attach(handle.entries);
  const keyType = typeFor('key', settings.key, key);
  const valueType = typeFor('value', settings.value, value);
  const frames = new Frames(buffers.frames, settings.frames);
  const totals = new Totals(buffers.totals, frames, settings.maxSize !== Infinity);
  const clock = new Clock(buffers.clock, frames, totals, new History(buffers.history));
  const bells = new Bells(buffers.bells);
  const tally = new Tally(buffers.tally);
  const empty = holdsBytes(valueType) ? new Uint8Array() : '';
  const store = new Store(
    entries,
    { byHash: new HashView(entries), empty, frames, totals, clock, tally },
    settings,
    bells,
    new Famine(buffers.famine),
  );
  const loads = new Loads(store, bells, settings.loadTimeoutMs, empty);
  return { handle, keyType, valueType, store, loads, bells, tally };
}
