/** Finds pages, and changes the cells that name them. Only the kernel reads or writes a cell. */
import { CELL_WORDS, CELLS, DEPTH, GROUPS, HEAD, MOVED, NEXT, SEALED } from '../src/bridge/layout';
import { compareAndSwap, loadPair, loadPointer } from './atomics';
import { bytesOf, isCurrent, wordAt } from './thread';

/** The depth of the longest directory that the last `findCell` passed, if it was asked to note it. */
export let deepest: u32 = 0;

export function pageOf(cell: u64): usize {
  return bytesOf(u32(cell) & ~SEALED);
}

export function groupsOf(cell: u64): u32 {
  return u32(cell >> 32);
}

/**
 * The cell of the page that held the hash's keys at some moment of this call, or 0 if the era has
 * moved on. Writes to those keys reach another page only after that cell has changed.
 */
export function findCell(root: usize, hash: u32, notesDepth: bool): u64 {
  let link = root + bytesOf(HEAD);
  let cell: u64 = MOVED;
  if (notesDepth) deepest = 0;
  while (u32(cell) & MOVED) {
    const directory = bytesOf(loadPointer(link));
    if (!isCurrent()) return 0;
    const depth = wordAt(directory, DEPTH);
    if (notesDepth) deepest = max(deepest, depth);
    const index = u32((u64(hash) << u64(depth)) >> 32);
    cell = loadPair(directory + bytesOf(CELLS + CELL_WORDS * index));
    link = directory + bytesOf(NEXT);
  }
  return isCurrent() ? cell : 0;
}

/** The whole cell for a pointer, whose page must be protected. */
function cellWith(pointer: u32): u64 {
  const hasPage = pointer > u32(MOVED);
  return u64(pointer) | (hasPage ? u64(wordAt(pageOf(pointer), GROUPS)) << 32 : 0);
}

/** The cell's page, with its tags. */
export function loadCell(address: u32): u32 {
  return u32(loadPair(bytesOf(address)));
}

export function swapCell(address: u32, expected: u32, next: u32): bool {
  return compareAndSwap(bytesOf(address), cellWith(expected), cellWith(next));
}

/** Marks a sealed cell MOVED. Returns its page to the one thread that does so, and 0 to others. */
export function markMoved(address: u32): u32 {
  const cell = loadPair(bytesOf(address));
  return cell !== MOVED && compareAndSwap(bytesOf(address), cell, MOVED) ? u32(cell) & ~SEALED : 0;
}
