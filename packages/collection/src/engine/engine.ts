/** All that an algorithm provides to become a full Set and Map. */
import type { Address, ArenaOptions, BlockVisitor, Counter, Lease } from '@threadhash/shared-mem';
import type { Slices } from '../data/slices';
import type { NumericTypedArray } from '../data/types';
import type { EntryFormat } from './entry-format';
import type { KeyStore } from './key-store';
import type { Operation, Schema } from './operation';

export const SCAN_END = -1;

/** Receives an entry on the same terms as an `Operation`. */
export type EntryVisitor = (source: Int32Array, entry: Address) => void;

/** Takes each entry once. A scan that may have to start again fills an `EntryBuffer` first. */
export interface EntrySink {
  /**
   * About how many entries a step should give: 1 for a caller who may want only the first key, and
   * more later. Only a hint. At rest, equal cursors and hints must give entries in equal order.
   */
  readonly wanted?: number;
  add(source: Int32Array, entry: Address): void;
}

export const UNDECIDED = -1;

/**
 * A short way through an engine for a set of int32 keys, whose entry is the hash alone. Each method
 * makes one attempt. It answers 0 if the key was absent, more if it was present, or UNDECIDED,
 * having changed nothing, to leave the call to `find` or `write`.
 */
export interface Shortcut {
  has(hash: number): number;
  /** Puts `has` of each of the first `count` hashes in `answers`. False if it decided none. */
  hasMany?(hashes: Int32Array, count: number, answers: Int32Array): boolean;
  /** Makes the key present or absent, and counts the change in the table's size. */
  put(hash: number, present: boolean): number;
}

/** What `DirectCalls.get` returns to leave the call to `find`. */
export const DECLINED: unique symbol = Symbol('declined');

/**
 * Whole calls, which bypass `Operation`. Keys and values arrive as the user gave them. Each method
 * may decline, having changed nothing, and the call then takes the general way.
 */
export interface DirectCalls {
  /** 0, 1 or UNDECIDED. */
  has(key: unknown): number;
  /** The value, undefined if the key is absent, or DECLINED. */
  get(key: unknown): unknown;
  /** ADD, PUT or DELETE: 1 if the key was present, 0 if not, or UNDECIDED. Keeps the size. */
  write(request: number, key: unknown, value: unknown): number;
  /** The sum, or undefined to decline. */
  increment(key: unknown, amount: unknown): number | undefined;
  /**
   * Does every key in order. It may leave any to `single`, which fills that key's outputs itself
   * and may throw. False declines the whole batch.
   */
  runBatch(batch: Batch, single: (index: number) => void): boolean;
  /** Whether `runBatch` knows `Batch.isEncoded`. */
  readonly takesEncoded?: boolean;
}

/** One call of a bulk method. Its outputs are long enough, and hold every value of the type. */
export interface Batch {
  /** LOOKUP, ADD, PUT, DELETE or INCREMENT. */
  readonly request: number;
  /** An array, a typed array, or slices whose ranges and UTF-8 are not yet checked. */
  readonly keys: Slices | ArrayLike<unknown>;
  readonly count: number;
  /** An array of values for PUT. For INCREMENT, an array of amounts or one for all. Unchecked. */
  readonly operand: unknown;
  /** For PUT: the operand is an Int32Array of references, which the engine stores as they are. */
  readonly isEncoded?: boolean;
  /** Gets 1 or 0 for each key: whether LOOKUP found it, or ADD added it. */
  readonly flags: Uint8Array | undefined;
  /** Gets the value of each key that LOOKUP finds. A plain array arrives filled with undefined. */
  readonly values: unknown[] | NumericTypedArray | undefined;
  /** The keys that ADD added or DELETE removed. Whoever does a key counts it here. */
  changed: number;
}

/** One thread's code for one table. It enters the lease itself, and keeps no pointer unguarded. */
export interface Engine {
  /**
   * Makes the empty table, before any other thread knows of it. `capacity` is only a hint.
   * @throws OutOfMemoryError, having freed what it had allocated
   */
  initialize(capacity: number): void;
  /** Whether the operation's key is present. */
  find(op: Operation): boolean;
  /** Carries out a conditional write. Out of memory or of time for a lock, it has no effect. */
  write(op: Operation): void;
  /**
   * Adds a few entries to `sink`, and returns the cursor for the next call, or SCAN_END. From cursor
   * 0 to the end, a key that is present throughout comes once, and no key twice.
   */
  scan(cursor: number, sink: EntrySink): number;
  /** The entries that fit before the table next grows. */
  capacity(): number;
  /**
   * `keyBytes` is the mean length of the keys to come, where that is known.
   * @throws OutOfMemoryError
   */
  reserve(entries: number, keyBytes?: number): void;
  /** Empties the table and gives back its spare memory. `deleteAll` scans and deletes each key. */
  clear(deleteAll: () => void): void;
  /** At rest, visits each block that the engine can reach, and each live entry. */
  inspect(visitBlock: BlockVisitor, visitEntry: EntryVisitor): void;
  /** Asked for once, and only by a set of int32 keys with the built-in hash. */
  shortcut?(): Shortcut | undefined;
  /**
   * Starts the cache misses of operations that are about to follow. It may put in `places`, for each
   * hash, an address shortly before its entry, for the caller to read. Any guess is harmless.
   */
  prefetch?(hashes: Int32Array, count: number, places?: Int32Array): void;
  /** Takes over the operation's `setKey`, `setHashedKey` and `readKey`. */
  readonly keys?: KeyStore;
  /** Asked for by a table with no codec, 'json' or hash of the user's, and by `load` for its batches. */
  direct?(): DirectCalls | undefined;
}

export interface EngineContext {
  readonly lease: Lease;
  /** The algorithm's own `rootWords` in the table's permanent block. Zero at first. */
  readonly root: Address;
  /** How many they are, for an engine that checks that it has enough. */
  readonly rootWords?: number;
  readonly format: EntryFormat;
  /** The number of entries, which `Operation.commit` keeps. */
  readonly size: Counter;
  /** With `lease` and `size`, enough to make further operations. */
  readonly schema: Schema;
  /** The operation that the front passes to `find` and `write`, and in which a `KeyStore` stages. */
  readonly op: Operation;
}

export interface Algorithm<Options = object, Settings = unknown> {
  /** Recorded in handles, as is `layout`, which changes whenever the layout in memory does. */
  readonly name: string;
  readonly layout: number;
  /** Its options beyond those of every table. */
  readonly optionNames: readonly string[];
  readonly rootWords: number;
  /**
   * Set it if the cursor of `scan` is the lowest hash, unsigned, that is still to come. Iteration
   * can then start past a run of deleted keys, so that taking the first key costs constant time.
   */
  readonly scansInHashOrder?: boolean;
  /** Set it if the engine has `direct`, for classes whose common methods go there first. */
  readonly takesDirectCalls?: boolean;
  /** Checks the options, and returns what other threads need of them, in a cloneable form. */
  configure(options: Options): Settings;
  /** The backing that these options need, for a table that makes its own arena. */
  backing?(options: Options): ArenaOptions['backing'];
  /** `extras` is the options in the thread that made the table, and `attach`'s elsewhere. */
  open(context: EngineContext, settings: Settings, extras: Options): Engine;
}
