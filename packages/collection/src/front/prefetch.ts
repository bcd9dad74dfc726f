/**
 * Brings into the cache what a group of operations will read, a step at a time for all of them, so
 * that their misses overlap. The reads are plain and unprotected, and only choose what else to read.
 */
import { NULL } from '@threadhash/shared-mem';
import { isBlob } from '../data/reference';
import { GROUP_KEYS } from './slice';
import type { Table } from './table';

const LINE_WORDS = 16;
/** How far past an engine's guess an entry is looked for. */
const SEARCHED_WORDS = 2 * LINE_WORDS;
/** An engine may borrow the top bit of a stored hash. */
const HASH_MASK = 0x7fffffff;

const places = new Int32Array(GROUP_KEYS);
/** Keeps the reads from being optimized away. */
const touched = new Int32Array(1);

/** `hasBlobs` says that some of the keys lie outside their entries. */
export function prefetch(table: Table, hashes: Int32Array, count: number, hasBlobs: boolean): void {
  places.fill(NULL);
  table.engine.prefetch?.(hashes, count, places);
  const { words } = table.lease;
  const end = words.length - SEARCHED_WORDS - 1;
  touchPlaces(words, count);
  if (!hasBlobs) return;
  for (let index = 0; index < count; index++) {
    const place = places[index];
    places[index] = place >>> 0 < end ? keyBlobNear(words, place, hashes[index]) : NULL;
  }
  touchPlaces(words, count);
}

/** Reads both of the cache lines that a small block may lie in. */
function touchPlaces(words: Int32Array, count: number): void {
  const end = words.length - LINE_WORDS;
  let seen = 0;
  for (let index = 0; index < count; index++) {
    const place = places[index];
    if (place >>> 0 < end) seen ^= words[place] ^ words[place + LINE_WORDS - 1];
  }
  touched[0] = seen;
}

function keyBlobNear(words: Int32Array, place: number, hash: number): number {
  for (let at = place; at < place + SEARCHED_WORDS; at++) {
    if (((words[at] ^ hash) & HASH_MASK) === 0 && isBlob(words[at + 1])) return words[at + 1];
  }
  return NULL;
}
