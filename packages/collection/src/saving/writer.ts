/** Writes a table's entries as frames. It works on their lowered forms, and runs no user code. */
import type { Address } from '@threadhash/shared-mem';
import { type Engine, type EntrySink, SCAN_END } from '../engine/engine';
import type { Operation, Schema } from '../engine/operation';
import { crc32 } from './checksum';
import {
  CHECK_BYTES,
  FORM_COUNT,
  formsOf,
  HEAD_BYTES,
  type Head,
  MAGIC,
  NO_COLUMN,
  PRELUDE_BYTES,
  padded,
  VERSION,
  VERSION_WORD,
} from './format';
import { formOf, writeColumn } from './write-column';

/** Roughly the most that is copied out of the table at once, and that a block holds. */
const BLOCK_WEIGHT = 256 << 10;
/** What each entry adds to that, beside the length of its text or bytes. */
const ENTRY_WEIGHT = 32;

const lengthOf = (item: unknown): number => (item as ArrayLike<unknown> | null)?.length ?? 0;

interface Block extends Head {
  count: number;
  weight: number;
  readonly keys: unknown[];
  readonly values: unknown[];
}

/** Sorts entries into blocks by their forms, so that an unusual one does not slow the rest. */
class Blocks implements EntrySink {
  readonly all: Block[] = [];
  weight = 0;
  private count = 0;
  private readonly open: (Block | undefined)[] = [];
  private readonly keyForms: readonly number[];
  private readonly valueForms: readonly number[];

  constructor(
    private readonly op: Operation,
    { key, value }: Schema,
  ) {
    this.keyForms = formsOf(key.kind);
    this.valueForms = formsOf(value?.kind);
  }

  /** As many as should still fit, and few until their weight is known. */
  get wanted(): number {
    const fitting = Math.ceil((BLOCK_WEIGHT / this.weight - 1) * this.count);
    return this.count === 0 ? 1 : Math.max(Math.min(fitting, this.count), 1);
  }

  add(source: Int32Array, entry: Address): void {
    const { op, keyForms, valueForms } = this;
    const key = op.readKey(source, entry);
    const value = valueForms[0] === NO_COLUMN ? undefined : op.readValue(source, entry);
    const keyForm = keyForms.length === 1 ? keyForms[0] : formOf(key);
    const valueForm = valueForms.length === 1 ? valueForms[0] : formOf(value);
    const weight = ENTRY_WEIGHT + lengthOf(key) + lengthOf(value);
    let block = this.open[keyForm * FORM_COUNT + valueForm];
    if (block === undefined || block.weight + weight > 2 * BLOCK_WEIGHT) {
      block = { keyForm, valueForm, count: 0, weight: 0, keys: [], values: [] };
      this.open[keyForm * FORM_COUNT + valueForm] = block;
      this.all.push(block);
    }
    block.keys.push(key);
    block.values.push(value);
    block.count++;
    block.weight += weight;
    this.count++;
    this.weight += weight;
  }
}

const bytesIn = (pieces: ArrayBufferView[]): number =>
  padded(pieces.reduce((sum, piece) => sum + piece.byteLength, 0));

/** Keeps the running checksum. */
class Framer {
  private crc = 0;

  prelude(): Uint8Array {
    const bytes = new Uint8Array(PRELUDE_BYTES);
    const words = new Int32Array(bytes.buffer);
    bytes.set(MAGIC);
    words[VERSION_WORD] = VERSION;
    this.crc = crc32(0, words);
    return bytes;
  }

  frame({ count, keyForm, valueForm }: Head, columns: ArrayBufferView[][]): Uint8Array {
    const bodyBytes = columns.reduce((sum, pieces) => sum + bytesIn(pieces), 0);
    const body = HEAD_BYTES + CHECK_BYTES;
    const bytes = new Uint8Array(body + bodyBytes + CHECK_BYTES);
    new Uint32Array(bytes.buffer).set([bodyBytes, count, keyForm, valueForm]);
    let at = body;
    for (const pieces of columns) {
      for (const piece of pieces) {
        const { buffer, byteOffset, byteLength } = piece;
        bytes.set(new Uint8Array(buffer, byteOffset, byteLength), at);
        at += byteLength;
      }
      at = body + padded(at - body);
    }
    this.seal(bytes, 0, HEAD_BYTES);
    this.seal(bytes, body, bodyBytes);
    return bytes;
  }

  /** Puts the check after a stretch of bytes. */
  private seal({ buffer }: Uint8Array, start: number, length: number): void {
    const words = new Int32Array(buffer, start, (length + CHECK_BYTES) / CHECK_BYTES);
    this.crc = crc32(this.crc, words.subarray(0, -1));
    words[words.length - 1] = this.crc;
  }
}

function join(frames: Uint8Array[]): Uint8Array {
  if (frames.length === 1) return frames[0];
  const chunk = new Uint8Array(frames.reduce((sum, frame) => sum + frame.length, 0));
  let at = 0;
  for (const frame of frames) {
    chunk.set(frame, at);
    at += frame.length;
  }
  return chunk;
}

/**
 * Between chunks it keeps only the engine's cursor, as an iterator does. A chunk holds all that was
 * copied for it, so no later chunk has a key that this thread has deleted in between.
 */
export function* writeSaved(
  engine: Engine,
  op: Operation,
  schema: Schema,
  size: number,
): Generator<Uint8Array, undefined> {
  const framer = new Framer();
  const bare = { keyForm: NO_COLUMN, valueForm: NO_COLUMN };
  const types = JSON.stringify({ key: schema.key.name, value: schema.value?.name });
  const names = new TextEncoder().encode(types);
  yield join([framer.prelude(), framer.frame({ ...bare, count: size }, [[names]])]);
  for (let cursor = 0; cursor !== SCAN_END; ) {
    const blocks = new Blocks(op, schema);
    while (cursor !== SCAN_END && blocks.weight < BLOCK_WEIGHT)
      cursor = engine.scan(cursor, blocks);
    const frames = blocks.all.map((block) => {
      const { keyForm, keys, valueForm, values } = block;
      return framer.frame(block, [writeColumn(keyForm, keys), writeColumn(valueForm, values)]);
    });
    if (frames.length > 0) yield join(frames);
  }
  yield framer.frame({ ...bare, count: 0 }, []);
}
