/** Takes a bulk method through its keys, in order, by the fastest way that the engine offers. */
import { BYTES } from '../data/kinds';
import { bytesAt, Slices, textAt } from '../data/slices';
import { type Batch, UNDECIDED } from '../engine/engine';
import { DELETE, LOOKUP } from '../engine/operation';
import type { KeyList } from './many';
import type { Table } from './table';

/** Does one key of a bulk method, and fills that key's outputs. */
export type Step = (key: unknown, index: number) => void;

/** About as many misses as a core keeps in flight. */
const GROUP_KEYS = 32;
const hashes = new Int32Array(GROUP_KEYS);
const answers = new Int32Array(GROUP_KEYS);

/** A key that no type holds, so that every table answers "absent". */
const NOT_TEXT = Symbol();

function keyAt(table: Table, { keys, request }: Batch, index: number): unknown {
  if (!(keys instanceof Slices)) return keys[index];
  const { kind, name } = table.schema.key;
  if (kind === BYTES) return bytesAt(keys, index);
  const text = textAt(keys, index);
  if (text !== undefined) return text;
  if (request === LOOKUP || request === DELETE) return NOT_TEXT;
  throw new TypeError(
    `A key of type '${name}' must be valid UTF-8, but slice ${index}, ` +
      `from byte ${keys.starts[index]} to ${keys.ends[index]}, is not.`,
  );
}

/** Fills `hashes`. False if any key is outside the type. */
function hashGroup({ op }: Table, keys: ArrayLike<unknown>, start: number, end: number): boolean {
  let allValid = true;
  for (let index = start; index < end; index++) {
    if (!op.setKey(keys[index])) allValid = false;
    hashes[index - start] = op.hash;
  }
  return allValid;
}

/** Hashes a group of keys first, so that the engine can overlap their cache misses. */
function runPrefetching(table: Table, keys: ArrayLike<unknown>, count: number, step: Step): void {
  for (let start = 0; start < count; start += GROUP_KEYS) {
    const end = Math.min(start + GROUP_KEYS, count);
    hashGroup(table, keys, start, end);
    table.engine.prefetch?.(hashes, end - start);
    for (let index = start; index < end; index++) step(keys[index], index);
  }
}

function findByShortcut(table: Table, keys: ArrayLike<unknown>, out: Uint8Array, step: Step): void {
  for (let start = 0; start < keys.length; start += GROUP_KEYS) {
    const count = Math.min(GROUP_KEYS, keys.length - start);
    const answered =
      hashGroup(table, keys, start, start + count) &&
      table.shortcut?.hasMany?.(hashes, count, answers);
    for (let index = 0; index < count; index++) {
      if (answered && answers[index] !== UNDECIDED) out[start + index] = +(answers[index] !== 0);
      else step(keys[start + index], start + index);
    }
  }
}

/** Leaves the keys to the engine if it takes whole batches, and otherwise calls `step` for each. */
export function runBatch(table: Table, batch: Batch, step: Step): void {
  const { direct } = table;
  if (direct !== undefined) {
    if (batch.request !== LOOKUP) table.countWrite();
    if (direct.runBatch(batch, (index) => step(keyAt(table, batch, index), index))) return;
  }
  runSteps(table, batch, step);
}

/** Calls `step` for each key, apart from lookups that the engine's shortcut answers. */
export function runSteps(table: Table, batch: Batch, step: Step): void {
  const { keys, count, flags } = batch;
  if (!canHashAhead(table, keys)) {
    for (let index = 0; index < count; index++) step(keyAt(table, batch, index), index);
  } else if (batch.request === LOOKUP && flags && table.shortcut?.hasMany !== undefined) {
    findByShortcut(table, keys, flags, step);
  } else {
    runPrefetching(table, keys, count, step);
  }
}

function canHashAhead(table: Table, keys: KeyList): keys is ArrayLike<unknown> {
  // Keys that need a blob cost more to hash twice than their first miss does.
  if (keys instanceof Slices || !table.hasPlainKeys || table.op.key.boxed) return false;
  return table.engine.prefetch !== undefined || table.shortcut?.hasMany !== undefined;
}
