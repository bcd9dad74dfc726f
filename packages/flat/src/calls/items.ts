/**
 * Copies a run of a batch's keys, and their operands, into the scratch space as ITEMS. The kernel
 * can read no other memory. A key or operand that it cannot take gets NO_LABEL.
 */
import { type Batch, INCREMENT, PUT, Slices } from '@threadhash/collection';
import type { Address } from '@threadhash/shared-mem';
import {
  ITEM_KEY,
  ITEM_LABEL,
  ITEM_VALUE,
  ITEM_WORDS,
  ITEMS,
  NO_LABEL,
  TEXT_KEYS,
  VECTOR_BYTES,
  WORD_KEYS,
} from '../bridge/layout';
import { OVERRUN_BYTES, writeAscii } from '../data/text';
import type { Parts } from './parts';

/** Of the space for items, the part that those of keys with bytes take. Their bytes have the rest. */
const SHARE_WITH_BYTES = 0.3;
/** Slices are copied in one piece only if so many lie close together. */
const LEAST_NEIGHBOURS = 4;
/** Strings shorter than this on average are packed faster than they are joined. */
const LEAST_JOINED_LENGTH = 12;

export const itemAt = (index: number): Address => ITEMS + index * ITEM_WORDS;

function isTypedArray(list: unknown): list is ArrayLike<unknown> {
  return ArrayBuffer.isView(list);
}

/**
 * An array's elements may be getters, which must not run while the scratch space is being filled.
 * Ends before one that throws, so that the keys before it take effect.
 */
function privateCopy(list: ArrayLike<unknown>, start: number, count: number): unknown[] {
  const copy = new Array<unknown>(count);
  let index = 0;
  try {
    for (; index < count; index++) copy[index] = list[start + index];
  } catch (error) {
    if (index === 0) throw error;
    copy.length = index;
  }
  return copy;
}

function stageWords(parts: Parts, list: ArrayLike<unknown>, start: number, count: number): number {
  const { keys } = parts;
  const { words } = parts.kernel;
  for (let index = 0, item = ITEMS; index < count; index++, item += ITEM_WORDS) {
    const key = list[start + index];
    if (keys.isWord(key)) {
      words[item + ITEM_KEY] = key;
      words[item + ITEM_LABEL] = 0;
    } else words[item + ITEM_LABEL] = NO_LABEL;
  }
  return count;
}

/** Encodes all the strings in one call, which is the faster way unless one of them is not ASCII. */
function stageAscii(parts: Parts, list: unknown[], count: number): number {
  const { words, bytes } = parts.kernel;
  const { limit } = parts.keys;
  const base = 4 * itemAt(count);
  const end = bytes.length - VECTOR_BYTES;
  let at = base;
  let index = 0;
  for (let item = ITEMS; index < count; index++, item += ITEM_WORDS) {
    const key = list[index];
    if (typeof key !== 'string' || key.length > limit || at + key.length > end) break;
    words[item + ITEM_KEY] = at;
    words[item + ITEM_LABEL] = key.length;
    at += key.length;
  }
  const isWorthIt = index >= LEAST_NEIGHBOURS && at - base >= index * LEAST_JOINED_LENGTH;
  return isWorthIt && writeAscii(list.slice(0, index).join(''), bytes.subarray(base, at))
    ? index
    : 0;
}

function stageKeys(parts: Parts, list: ArrayLike<unknown>, start: number, count: number): number {
  const { keys } = parts;
  const { words } = parts.kernel;
  const last = words.length - ((keys.limit + OVERRUN_BYTES + VECTOR_BYTES) >> 2);
  let at = itemAt(count);
  let index = 0;
  for (let item = ITEMS; index < count && at <= last; index++, item += ITEM_WORDS) {
    const label = keys.encode(list[start + index], at);
    words[item + ITEM_KEY] = at << 2;
    words[item + ITEM_LABEL] = label;
    if (label !== NO_LABEL) at += ((label & 0xffff) + 3) >> 2;
  }
  return index;
}

/** Copies the bytes from the first slice to the last in one piece, with whatever lies between. */
function stageNeighbours(parts: Parts, slices: Slices, start: number, count: number): number {
  const { bytes: source, starts, ends } = slices;
  const { words, bytes } = parts.kernel;
  const { limit } = parts.keys;
  const low = starts[start];
  // V8 copies shared memory a word at a time only between addresses that are aligned alike.
  const base = 4 * itemAt(count) + ((source.byteOffset + low) & 7);
  const reach = Math.min(low + bytes.length - VECTOR_BYTES - base, source.length);
  if (!(low >= 0)) return 0;
  let high = low;
  let index = 0;
  for (let item = ITEMS; index < count; index++, item += ITEM_WORDS) {
    const from = starts[start + index];
    const to = ends[start + index];
    if (!(from >= low && from <= to && to <= reach)) break;
    words[item + ITEM_KEY] = base + from - low;
    words[item + ITEM_LABEL] = to - from <= limit ? to - from : NO_LABEL;
    high = Math.max(high, to);
  }
  if (index < Math.min(LEAST_NEIGHBOURS, count)) return 0;
  bytes.set(new Uint8Array(source.buffer, source.byteOffset + low, high - low), base);
  return index;
}

function stageScattered(parts: Parts, slices: Slices, start: number, count: number): number {
  const { bytes: source, starts, ends } = slices;
  const { words, bytes } = parts.kernel;
  const { limit } = parts.keys;
  const last = bytes.length - VECTOR_BYTES - limit;
  let at = 4 * itemAt(count);
  let index = 0;
  for (let item = ITEMS; index < count && at <= last; index++, item += ITEM_WORDS) {
    const from = starts[start + index];
    const to = ends[start + index];
    const fits = from >= 0 && from <= to && to <= source.length && to - from <= limit;
    words[item + ITEM_KEY] = at;
    words[item + ITEM_LABEL] = fits ? to - from : NO_LABEL;
    if (fits) for (let byte = from; byte < to; byte++) bytes[at++] = source[byte];
  }
  return index;
}

function stageOperands(
  { kernel: { words }, values }: Parts,
  isAmount: boolean,
  list: ArrayLike<unknown>,
  start: number,
  count: number,
): void {
  for (let index = 0, item = ITEMS; index < count; index++, item += ITEM_WORDS) {
    const given = list[start + index];
    const word = isAmount ? (values.canAdd(given) ? given : undefined) : values.wordOf(given);
    if (word === undefined) words[item + ITEM_LABEL] = NO_LABEL;
    else words[item + ITEM_VALUE] = word;
  }
}

function stageOneOperand(words: Int32Array, value: number, count: number): void {
  for (let item = ITEMS; item < itemAt(count); item += ITEM_WORDS) words[item + ITEM_VALUE] = value;
}

function stageArray(parts: Parts, copy: unknown[], count: number): number {
  const { mode } = parts.keys;
  if (mode === WORD_KEYS) return stageWords(parts, copy, 0, count);
  return (mode === TEXT_KEYS && stageAscii(parts, copy, count)) || stageKeys(parts, copy, 0, count);
}

function stageReferences(words: Int32Array, list: Int32Array, start: number, count: number): void {
  for (let index = 0; index < count; index++)
    words[itemAt(index) + ITEM_VALUE] = list[start + index];
}

/** Stages keys of the batch from `start` on, and returns how many: at least one. */
export function stageItems(parts: Parts, batch: Batch, start: number): number {
  const { kernel } = parts;
  const { keys, request, operand } = batch;
  const hasBytes = parts.keys.mode !== WORD_KEYS;
  const most = hasBytes ? Math.floor(kernel.mostItems * SHARE_WITH_BYTES) : kernel.mostItems;
  const hasOperands = request === PUT || (request === INCREMENT && typeof operand === 'object');
  let count = Math.min(batch.count - start, most);
  const ownKeys =
    keys instanceof Slices || isTypedArray(keys) ? undefined : privateCopy(keys, start, count);
  count = ownKeys?.length ?? count;
  const ownOperands =
    hasOperands && !isTypedArray(operand)
      ? privateCopy(operand as unknown[], start, count)
      : undefined;
  count = ownOperands?.length ?? count;

  kernel.enter();
  if (keys instanceof Slices) {
    count = stageNeighbours(parts, keys, start, count) || stageScattered(parts, keys, start, count);
  } else if (ownKeys !== undefined) count = stageArray(parts, ownKeys, count);
  else count = (hasBytes ? stageKeys : stageWords)(parts, keys, start, count);
  if (batch.isEncoded) stageReferences(kernel.words, operand as Int32Array, start, count);
  else if (hasOperands) {
    const list = ownOperands ?? (operand as ArrayLike<unknown>);
    stageOperands(parts, request === INCREMENT, list, ownOperands ? 0 : start, count);
  } else stageOneOperand(kernel.words, request === INCREMENT ? (operand as number) : 0, count);
  return count;
}
