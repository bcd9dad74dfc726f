/**
 * The directory holds each bucket's cell, in pages that never move.
 *
 *   directory: | header | BITS | PAGES | SUCCESSOR | PREDECESSOR | SWEPT | TABLES … |
 *   table n:   | header | 2^(n-1) pointers to pages |        (table 0 has one)
 *   page:      | header | 256 cells |
 *
 * Cells are numbered in the order in which doublings add them. Pages are added one at a time, and
 * BITS rises only once all that it needs are there.
 */
import {
  type Address,
  type BlockVisitor,
  type Lease,
  NULL,
  PAYLOAD,
  type Pointer,
  untag,
} from '@threadhash/shared-mem';
import { END, MAX_BITS, type Position } from './link';

/** The table's one root word: the oldest directory in use. */
export const HEAD = 0;
export const ROOT_WORDS = 1;

/** There are 2^BITS buckets. */
export const BITS = PAYLOAD;
/** The pages below this number exist. */
export const PAGES = BITS + 1;
/** The directory to which `clear` is handing this one's hashes over. */
export const SUCCESSOR = PAGES + 1;
/** The directory that this one has replaced, until all its blocks are retired. */
export const PREDECESSOR = SUCCESSOR + 1;
/** A position before which all buckets are handed over. */
export const SWEPT = PREDECESSOR + 1;
const TABLES = SWEPT + 1;

const PAGE_BITS = 8;
const PAGE_CELLS = 256;
const TABLE_COUNT = MAX_BITS - PAGE_BITS + 1;
/** Tags the pointer to a retired page or table. On NULL, it keeps a late one from being added. */
const TAKEN = 1;

const tableNumberOf = (page: number): number => 32 - Math.clz32(page);
const firstPageOf = (tableNumber: number): number => (1 << tableNumber) >> 1;
const pagesIn = (tableNumber: number): number => Math.max(firstPageOf(tableNumber), 1);

export const pagesFor = (bits: number): number => Math.ceil(2 ** bits / PAGE_CELLS);

/**
 * The pointers are read plainly. They are set once, before BITS rises to include the position, and
 * the caller has loaded BITS, or a link to that sentinel, and has then checked the era.
 */
export function cellOf(words: Int32Array, directory: Pointer, position: Position): Address {
  // A leading 1, then the position's bits down to its last 1, which is dropped.
  const path = (position >>> 2) | (1 << 30);
  const index = path >>> (32 - Math.clz32(path & -path));
  const page = index >>> PAGE_BITS;
  const tableNumber = tableNumberOf(page);
  const table = words[directory + TABLES + tableNumber] & ~TAKEN;
  const cells = words[table + PAYLOAD + page - firstPageOf(tableNumber)] & ~TAKEN;
  return cells + PAYLOAD + (index & (PAGE_CELLS - 1));
}

/** The block that the word names, made now if need be. NULL if there is no room, or it is TAKEN. */
function ensureBlock(lease: Lease, at: Address, payload: number): Pointer {
  let block = Atomics.load(lease.words, at);
  if (block === NULL) {
    const fresh = lease.tryAllocateZeroed(PAYLOAD + payload);
    if (fresh === NULL) return NULL;
    block = Atomics.compareExchange(lease.words, at, NULL, fresh);
    if (block === NULL) return fresh;
    lease.free(fresh);
  }
  return block & TAKEN ? NULL : block;
}

export const ADDED = 0;
const INTERRUPTED = 1;
export const NO_ROOM = 2;

/** Makes sure that the page with this number, which PAGES has reached, exists and is counted. */
export function addPage(lease: Lease, directory: Pointer, page: number): number {
  const tableNumber = tableNumberOf(page);
  let at = directory + TABLES + tableNumber;
  const table = ensureBlock(lease, at, pagesIn(tableNumber));
  if (table !== NULL) {
    if (!lease.isCurrent()) return INTERRUPTED;
    at = table + PAYLOAD + page - firstPageOf(tableNumber);
    if (ensureBlock(lease, at, PAGE_CELLS) !== NULL) {
      Atomics.compareExchange(lease.words, directory + PAGES, page, page + 1);
      return ADDED;
    }
  }
  return Atomics.load(lease.words, at) === NULL ? NO_ROOM : INTERRUPTED;
}

/** An unpublished directory of an empty list, or NULL if there is no room for it. */
export function createDirectory(lease: Lease, bits: number): Pointer {
  const directory = lease.tryAllocateZeroed(TABLES + TABLE_COUNT);
  if (directory === NULL) return NULL;
  for (let page = 0; page < pagesFor(bits); page++) {
    const tableNumber = tableNumberOf(page);
    const table = ensureBlock(lease, directory + TABLES + tableNumber, pagesIn(tableNumber));
    const at = table + PAYLOAD + page - firstPageOf(tableNumber);
    if (table === NULL || ensureBlock(lease, at, PAGE_CELLS) === NULL) {
      freeDirectory(lease, directory);
      return NULL;
    }
  }
  const { words } = lease;
  words[directory + BITS] = bits;
  words[directory + PAGES] = pagesFor(bits);
  words[cellOf(words, directory, 0)] = END;
  return directory;
}

/** For a directory that was never published. */
export function freeDirectory(lease: Lease, directory: Pointer): void {
  forEachBlock(lease.words, directory, (block) => lease.free(block));
}

/** For a directory at rest. Each block comes after those that it names. */
export function forEachBlock(words: Int32Array, directory: Pointer, visit: BlockVisitor): void {
  const isHeld = (pointer: Pointer): boolean => pointer !== NULL && (pointer & TAKEN) === 0;
  for (let tableNumber = 0; tableNumber < TABLE_COUNT; tableNumber++) {
    const table = words[directory + TABLES + tableNumber];
    if (!isHeld(table)) continue;
    for (let index = 0; index < pagesIn(tableNumber); index++) {
      if (isHeld(words[table + PAYLOAD + index])) visit(words[table + PAYLOAD + index]);
    }
    visit(table);
  }
  visit(directory);
}

function retireOnce(lease: Lease, at: Address): void {
  const block = Atomics.or(lease.words, at, TAKEN);
  if (block === NULL || block !== untag(block)) return;
  // The page may have been added since the caller's era check.
  lease.cover();
  lease.retire(block);
}

/**
 * Retires the pages and tables of a directory that has been replaced. Any number of threads may do
 * so at once, or one after another that was killed. False if the era moved first.
 */
export function retirePages(lease: Lease, directory: Pointer): boolean {
  for (let tableNumber = 0; tableNumber < TABLE_COUNT; tableNumber++) {
    const at = directory + TABLES + tableNumber;
    const table = Atomics.compareExchange(lease.words, at, NULL, TAKEN);
    if (table === NULL || table & TAKEN) continue;
    if (!lease.isCurrent()) return false;
    for (let index = 0; index < pagesIn(tableNumber); index++) {
      retireOnce(lease, table + PAYLOAD + index);
    }
    retireOnce(lease, at);
  }
  return true;
}
