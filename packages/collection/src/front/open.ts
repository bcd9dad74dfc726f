/**
 * Makes a table, or attaches to one. Each has one permanent block, set up before its handle exists:
 *
 *   | header | MARK | SEED (2) | size counter | the algorithm's root … | where scans start |
 */
import {
  Arena,
  type ArenaHandle,
  COUNTER_WORDS,
  Counter,
  checkNumber,
  checkOptionNames,
  describe,
  NULL,
  PAYLOAD,
} from '@threadhash/shared-mem';
import { type DataType, resolveType } from '../data/data-type';
import { seedWords } from '../data/hash';
import type { Algorithm } from '../engine/engine';
import { Operation, type Schema } from '../engine/operation';
import { isThenable } from './callbacks';
import { checkHandle, type Handle, isHandle, layoutOf, type Shape } from './handle';
import { Table, type UserHash } from './table';

const MARK = PAYLOAD;
const SEED = MARK + 1;
const SIZE = SEED + 2;
const ROOT = SIZE + COUNTER_WORDS;
const TABLE_MARK = 0x5441424c;

/** The options of every table but for `key` and `value`. */
export interface TableOptions<K> {
  /** The entries to expect. A hint, never a cap. */
  capacity?: number | undefined;
  /** The most memory that the table may use, from 16 KiB to 4 GiB. */
  maxBytes?: number | undefined;
  /** An existing arena to live in, instead of one of its own. */
  arena?: Arena | ArenaHandle | undefined;
  /** Fixes the hash seed, for repeatable tests. */
  seed?: number | undefined;
  /** A 32-bit hash of the user's own. Equal keys must get equal hashes in every thread. */
  hash?: ((key: K) => number) | undefined;
  /** How long a table with locks waits for one. Others accept it and have no use for it. */
  lockTimeoutMs?: number | undefined;
}

export type AnyOptions = TableOptions<unknown> & { key?: unknown; value?: unknown };

/** One of the public classes. */
export interface Definition {
  readonly name: string;
  readonly shape: Shape;
  readonly algorithm: Algorithm;
}

/** A table in this thread, and what names it to others. */
export class Opened {
  #handle: Handle | undefined;

  constructor(
    readonly table: Table,
    private readonly parts: Omit<Handle, 'arena'>,
  ) {}

  get handle(): Handle {
    this.#handle ??= Object.freeze({ ...this.parts, arena: this.table.arena.handle });
    return this.#handle;
  }
}

const COMMON_OPTIONS = ['key', 'capacity', 'maxBytes', 'arena', 'seed', 'hash', 'lockTimeoutMs'];

/** Such objects have no properties of their own, and would pass for empty options. */
function mistakenForOptions(name: string, given: unknown): string | undefined {
  if (typeof given !== 'object' || given === null || Array.isArray(given)) return undefined;
  if (isHandle(given)) return `a handle. Call ${name}.attach(handle)`;
  if (isThenable(given)) return 'a promise. Await it first';
  if (Symbol.asyncIterator in given) return 'an async iterable. Add its items in a for await loop';
  const tag = Object.prototype.toString.call(given).slice('[object '.length, -1);
  if (tag !== 'Object' && tag !== 'Module') return `an object of type ${tag}`;
  return Symbol.iterator in given ? 'an object with Symbol.iterator' : undefined;
}

const startWordOf = (algorithm: Algorithm): number => ROOT + algorithm.rootWords;

export function checkOptions({ name, shape, algorithm }: Definition, options: AnyOptions): void {
  const names = [
    ...COMMON_OPTIONS,
    ...(shape === 'map' ? ['value'] : []),
    ...algorithm.optionNames,
  ];
  const mistake = mistakenForOptions(name, options);
  if (mistake !== undefined) throw new TypeError(`${name} takes options, but got ${mistake}.`);
  checkOptionNames(name, options, names);
  const { capacity = 0, seed = 0, lockTimeoutMs = 0, hash } = options;
  checkNumber('capacity', capacity, 0, Number.MAX_SAFE_INTEGER);
  checkNumber('seed', seed, -Number.MAX_VALUE, Number.MAX_VALUE);
  checkNumber('lockTimeoutMs', lockTimeoutMs, 0, Infinity);
  if (hash !== undefined && typeof hash !== 'function') {
    throw new TypeError(`hash must be a function, but got ${describe(hash)}.`);
  }
}

function arenaFor(algorithm: Algorithm, options: AnyOptions): Arena {
  const { arena, maxBytes } = options;
  if (arena === undefined) return new Arena({ maxBytes, backing: algorithm.backing?.(options) });
  if (maxBytes !== undefined) {
    throw new TypeError('A table in an existing arena has its maxBytes. Pass it to new Arena().');
  }
  if (arena instanceof Arena) return arena;
  if (typeof arena !== 'object' || arena === null || !('memory' in arena || 'handle' in arena)) {
    throw new TypeError(`arena must be an Arena or its handle, but got ${describe(arena)}.`);
  }
  // An Arena of another copy of shared-mem is reached through its handle too.
  return Arena.attach((arena as { handle?: ArenaHandle }).handle ?? arena);
}

function open(
  { algorithm, shape }: Definition,
  arena: Arena,
  block: number,
  [key, value]: [DataType, DataType | undefined],
  settings: unknown,
  extras: AnyOptions,
): Opened {
  const { lease } = arena;
  const hasUserHash = extras.hash !== undefined;
  const [seed0, seed1] = [lease.words[block + SEED], lease.words[block + SEED + 1]];
  const schema: Schema = { key, value, hasUserHash, seed0, seed1 };
  const size = new Counter(lease, block + SIZE);
  const op = new Operation(lease, schema, size);
  const { rootWords } = algorithm;
  const context = { lease, root: block + ROOT, rootWords, format: op.format, size, schema, op };
  const engine = algorithm.open(context, settings, extras);
  op.keyStore = engine.keys;
  const startWord = algorithm.scansInHashOrder ? block + startWordOf(algorithm) : NULL;
  const userHash = extras.hash as UserHash;
  const table = new Table(arena, block, startWord, schema, size, op, engine, userHash);
  return new Opened(table, {
    algorithm: algorithm.name,
    layout: layoutOf(algorithm),
    shape,
    block,
    key: key.name,
    value: value?.name,
    hasUserHash,
    settings,
  });
}

export function createTable(definition: Definition, options: AnyOptions): Opened {
  checkOptions(definition, options);
  const { algorithm, shape } = definition;
  const key = resolveType('key', options.key);
  const value = shape === 'map' ? resolveType('value', options.value) : undefined;
  const settings = algorithm.configure(options);
  const arena = arenaFor(algorithm, options);
  const { lease } = arena;
  lease.enter();
  let block = lease.tryAllocateZeroed(startWordOf(algorithm) + 1);
  if (block === NULL) {
    lease.reclaim();
    block = lease.tryAllocateZeroed(startWordOf(algorithm) + 1);
    if (block === NULL) throw lease.outOfMemory();
  }
  try {
    lease.words[block + MARK] = TABLE_MARK;
    lease.words.set(seedWords(options.seed), block + SEED);
    const opened = open(definition, arena, block, [key, value], settings, options);
    const { table } = opened;
    let capacity = Math.ceil(options.capacity ?? 0);
    table.withRoom(() => {
      const hint = capacity;
      // Only a hint: an arena too full for it may still hold a smaller table.
      capacity = 0;
      table.engine.initialize(hint);
    });
    // A thread that makes a table and then blocks, to wait for its workers, should pin nothing.
    lease.release();
    return opened;
  } catch (error) {
    lease.enter();
    lease.free(block);
    throw error;
  }
}

function typeFromHandle(role: 'key' | 'value', name: string, extra: unknown): DataType {
  if (extra === undefined && name.startsWith('codec')) {
    throw new TypeError(`The table has a ${role} codec. Pass it too: attach(handle, { ${role} }).`);
  }
  const type = resolveType(role, extra ?? name);
  if (type.name === name) return type;
  throw new TypeError(`The table's ${role} type is '${name}', but attach got '${type.name}'.`);
}

export function attachTable(definition: Definition, given: unknown, extras: AnyOptions): Opened {
  const handle = checkHandle(definition.name, definition.algorithm, definition.shape, given);
  const arena = Arena.attach(handle.arena);
  checkOptions(definition, extras);
  if (arena.lease.cover()[handle.block + MARK] !== TABLE_MARK) {
    throw new TypeError('The handle names no table in its memory. Post it whole and unchanged.');
  }
  if (handle.hasUserHash !== (extras.hash !== undefined)) {
    throw new TypeError(
      handle.hasUserHash
        ? 'The table has a hash function of its own. Pass it too: attach(handle, { hash }).'
        : 'The table uses the built-in hash, but attach got a hash function. Leave it out.',
    );
  }
  const key = typeFromHandle('key', handle.key, extras.key);
  const value =
    handle.value === undefined ? undefined : typeFromHandle('value', handle.value, extras.value);
  return open(definition, arena, handle.block, [key, value], handle.settings, extras);
}
