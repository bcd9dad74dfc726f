/** Makes a table from the chunks that `save` gave. */
import { describe, OutOfMemoryError } from '@threadhash/shared-mem';
import { isBytes } from '../data/blob';
import { resolveType } from '../data/data-type';
import { Slices } from '../data/slices';
import { damaged, otherTypes } from '../saving/errors';
import type { Head } from '../saving/format';
import { FrameReader } from '../saving/frame-reader';
import { readBlock, readHeader } from '../saving/read-block';
import { isThenable } from './callbacks';
import { storeBlock } from './load-block';
import { type AnyOptions, checkOptions, createTable, type Definition, type Opened } from './open';
import { deleteAll } from './scan';
import type { Table } from './table';

/** The bytes of a saved table: whole, or in chunks that are cut anywhere. */
export type SavedData = Uint8Array | ArrayBuffer | Iterable<Uint8Array>;

/** The same, still to come: a Node stream, or the body of a response. */
export type SavedStream = AsyncIterable<Uint8Array>;

/** Only a handful of keys can be saved in fewer bytes. */
const LEAST_ENTRY_BYTES = 4;
/** The entries of later blocks may be somewhat shorter than those of the first. */
const ESTIMATE_MARGIN = 1.25;

/** The option for a saved type. `given` may repeat it, and must if it is a codec. */
function optionFor(role: 'key' | 'value', saved: string, given: unknown): unknown {
  if (given !== undefined) {
    const { name } = resolveType(role, given);
    if (name === saved) return given;
    throw otherTypes(`The saved table's ${role} type is '${saved}', but load got '${name}'.`);
  }
  if (saved.startsWith('codec')) {
    throw otherTypes(`The saved table has a ${role} codec. Pass it too: load(data, { ${role} }).`);
  }
  try {
    return resolveType(role, saved).name;
  } catch {
    throw otherTypes(`The saved table's ${role} type is '${saved}', which this release lacks.`);
  }
}

class Loader {
  private readonly reader = new FrameReader((head, body) => this.take(head, body));
  private opened: Opened | undefined;
  /** The size that the header claims, until room is reserved for it. */
  private claimed = 0;

  /** `knownBytes` is the length of the data, or 0 if it is still to come. */
  constructor(
    private readonly definition: Definition,
    private readonly options: AnyOptions,
    private readonly knownBytes: number,
  ) {}

  push(chunk: unknown): void {
    if (!isBytes(chunk)) {
      throw new TypeError(`Each chunk to load must be a Uint8Array, but got ${describe(chunk)}.`);
    }
    this.reader.push(chunk);
  }

  finish(): Opened {
    this.reader.finish();
    const opened = this.opened as Opened;
    // As after the constructor: a thread that now blocks, to wait for its workers, pins nothing.
    opened.table.arena.release();
    return opened;
  }

  /** Gives the entries' memory back to an arena that other tables go on using. */
  abandon(): void {
    const table = this.opened?.table;
    if (this.options.arena !== undefined) table?.engine.clear(() => deleteAll(table));
  }

  private take(head: Head, body: Uint8Array): boolean {
    if (this.opened === undefined) {
      this.opened = this.create(body);
      this.claimed = head.count;
      return true;
    }
    if (head.count === 0) {
      if (body.length > 0) throw damaged('a block has no entries');
      return false;
    }
    const { table } = this.opened;
    const { key, value } = table.schema;
    const [keys, values] = readBlock(head, body, key, value);
    const keyBytes = keys.data instanceof Slices ? keys.data.bytes.length / head.count : undefined;
    this.reserve(table, body.length / head.count, keyBytes && Math.ceil(keyBytes));
    storeBlock(table, keys, values);
    return true;
  }

  private create(header: Uint8Array): Opened {
    const { definition, options } = this;
    const { key, value } = readHeader(header);
    const shape = value === undefined ? 'set' : 'map';
    if (shape !== definition.shape) {
      throw otherTypes(
        `${definition.name}.load takes a saved ${definition.shape}, but got a saved ${shape}.`,
      );
    }
    return createTable(definition, {
      ...options,
      key: optionFor('key', key, options.key),
      ...(value !== undefined && { value: optionFor('value', value, options.value) }),
    });
  }

  /** Believes the header only as far as the data at hand could hold that many entries. */
  private reserve(table: Table, entryBytes: number, keyBytes: number | undefined): void {
    const possible = this.knownBytes / Math.max(entryBytes / ESTIMATE_MARGIN, LEAST_ENTRY_BYTES);
    const entries = Math.min(this.claimed, Math.floor(possible));
    this.claimed = 0;
    try {
      if (entries > 0) table.engine.reserve(entries, keyBytes);
    } catch (error) {
      // Only a hint: the entries may still fit.
      if (!(error instanceof OutOfMemoryError)) throw error;
    }
  }
}

async function loadStream(loader: Loader, chunks: AsyncIterable<unknown>): Promise<Opened> {
  try {
    for await (const chunk of chunks) loader.push(chunk);
    return loader.finish();
  } catch (error) {
    loader.abandon();
    throw error;
  }
}

function loadChunks(loader: Loader, chunks: Iterable<unknown>): Opened {
  try {
    for (const chunk of chunks) loader.push(chunk);
    return loader.finish();
  } catch (error) {
    loader.abandon();
    throw error;
  }
}

function chunksOf(data: unknown): unknown {
  if (isBytes(data)) return [data];
  const isBuffer = Object.prototype.toString.call(data) === '[object ArrayBuffer]';
  return isBuffer ? [new Uint8Array(data as ArrayBuffer)] : data;
}

/** The length of the data, if it is all at hand, and otherwise 0. */
function knownBytesOf(chunks: object): number {
  const atHand = Array.isArray(chunks) ? chunks.filter(isBytes) : [];
  return atHand.reduce((sum, chunk) => sum + chunk.length, 0);
}

/** Gives a promise if `data` is an async iterable. */
export function loadTable<T>(
  definition: Definition,
  data: unknown,
  options: AnyOptions,
  wrap: (opened: Opened) => T,
): T | Promise<T> {
  checkOptions(definition, options);
  const chunks = chunksOf(data);
  if (typeof chunks === 'object' && chunks !== null) {
    const loader = new Loader(definition, options, knownBytesOf(chunks));
    if (Symbol.iterator in chunks) return wrap(loadChunks(loader, chunks as Iterable<unknown>));
    if (Symbol.asyncIterator in chunks)
      return loadStream(loader, chunks as AsyncIterable<unknown>).then(wrap);
  }
  throw new TypeError(
    `${definition.name}.load takes a Uint8Array, such as the contents of a file, or an iterable ` +
      `or stream of them, but got ${isThenable(data) ? 'a promise. Await it first' : describe(data)}.`,
  );
}
