import { CELLS, DEPTH, HEAD, MOVED, NEXT, SEALED } from '../src/bridge/layout';
import { loadPointer } from './atomics';
import { bytesOf, isCurrent, wordAt } from './thread';

/** The depth of the longest directory that the last `findPage` passed, if it was asked to note it. */
export let deepest: u32 = 0;

/**
 * The page that held the hash's keys at some moment of this call, or 0 if the era has moved on.
 * Writes to those keys reach another page only after the cell that is loaded here has changed.
 */
export function findPage(root: usize, hash: u32, notesDepth: bool): usize {
  let link = root + bytesOf(HEAD);
  let cell: u32 = MOVED;
  if (notesDepth) deepest = 0;
  while (cell & MOVED) {
    const directory = bytesOf(loadPointer(link));
    if (!isCurrent()) return 0;
    const depth = wordAt(directory, DEPTH);
    if (notesDepth) deepest = max(deepest, depth);
    cell = loadPointer(directory + bytesOf(CELLS + u32((u64(hash) << u64(depth)) >> 32)));
    link = directory + bytesOf(NEXT);
  }
  return isCurrent() ? bytesOf(cell & ~SEALED) : 0;
}
