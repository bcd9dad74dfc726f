/** Takes a bulk method through its keys, in order, by the fastest way that the engine offers. */
import { BYTES } from '../data/kinds';
import { Slices } from '../data/slices';
import { type Batch, UNDECIDED } from '../engine/engine';
import { LOOKUP } from '../engine/operation';
import type { KeyList } from './many';
import { prefetch } from './prefetch';
import { GROUP_KEYS, Slice } from './slice';
import type { Table } from './table';

/** Does one key of a bulk method, and fills that key's outputs. */
export type Step = (key: unknown, index: number) => void;

const hashes = new Int32Array(GROUP_KEYS);
const answers = new Int32Array(GROUP_KEYS);

/** Gives key `index` in a form that the table's single-key operations take. */
function keyReader(table: Table, keys: KeyList): (index: number) => unknown {
  if (!(keys instanceof Slices)) return (index) => keys[index];
  const slice = new Slice(keys);
  if (table.stagesSlices) return (index) => slice.moveTo(index);
  if (table.schema.key.kind === BYTES) return (index) => slice.moveTo(index).toBytes();
  return (index) => slice.moveTo(index).toText() ?? slice;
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
    prefetch(table, hashes, end - start, false);
    for (let index = start; index < end; index++) step(keys[index], index);
  }
}

function runSlices(table: Table, keys: Slices, count: number, step: Step): void {
  const slice = new Slice(keys);
  for (let start = 0; start < count; start += GROUP_KEYS) {
    const end = Math.min(start + GROUP_KEYS, count);
    prefetch(table, hashes, end - start, slice.hashGroup(table.op, start, end - start, hashes));
    for (let index = start; index < end; index++) step(slice.moveTo(index), index);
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
    const keyAt = keyReader(table, batch.keys);
    const isWrite = batch.request !== LOOKUP;
    if (isWrite) table.countWrite();
    try {
      if (direct.runBatch(batch, (index) => step(keyAt(index), index))) return;
    } finally {
      // Again, since an element's getter may have advanced an iterator.
      if (isWrite) table.countWrite();
    }
  }
  runSteps(table, batch, step);
}

/** Calls `step` for each key, apart from lookups that the engine's shortcut answers. */
export function runSteps(table: Table, batch: Batch, step: Step): void {
  const { keys, count, flags } = batch;
  if (!canHashAhead(table, keys)) {
    const keyAt = keyReader(table, keys);
    for (let index = 0; index < count; index++) step(keyAt(index), index);
  } else if (keys instanceof Slices) {
    runSlices(table, keys, count, step);
  } else if (batch.request === LOOKUP && flags && table.shortcut?.hasMany !== undefined) {
    findByShortcut(table, keys, flags, step);
  } else {
    runPrefetching(table, keys, count, step);
  }
}

function canHashAhead(table: Table, keys: KeyList): boolean {
  if (table.engine.prefetch === undefined && table.shortcut?.hasMany === undefined) return false;
  if (keys instanceof Slices) return table.stagesSlices;
  // Keys that need a blob cost more to hash twice than their first miss does.
  return table.hasPlainKeys && !table.op.key.boxed;
}
