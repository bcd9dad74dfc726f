/**
 * The ids of watched threads that have exited. `watch` must not keep an arena alive, yet other threads
 * may go on using one that the watcher has dropped. The watcher then leaves the id here, and a thread
 * that is held up does the recovery. One small list serves all the arenas that a thread makes, and
 * travels in their handles.
 *
 *   | NAME | COUNT | a ring of the latest owners … |
 */
import { randomWords } from '../memory/random';

export type ExitList = Int32Array;

/** Tells lists apart, as each message gives a new object. */
const NAME = 0;
const COUNT = 1;
const RING = 2;
const RING_LENGTH = 4096;

let own: ExitList | undefined;

export function ownExitList(): ExitList {
  if (own === undefined) {
    own = new Int32Array(new SharedArrayBuffer(4 * (RING + RING_LENGTH)));
    own[NAME] = randomWords(1)[0];
  }
  return own;
}

export function isExitList(value: unknown): value is ExitList {
  return ArrayBuffer.isView(value) && value.byteLength === 4 * (RING + RING_LENGTH);
}

export const nameOf = (list: ExitList): number => list[NAME];

export function postExit(list: ExitList, owner: number): void {
  Atomics.store(list, RING + (Atomics.add(list, COUNT, 1) & (RING_LENGTH - 1)), owner);
}

/** Plain: a caller that misses the first exit asks again. */
export const isInUse = (list: ExitList): boolean => list[COUNT] !== 0;

/** The plain search only chooses where to look. The load orders the exit before the recovery. */
export function hasExited(list: ExitList, owner: number): boolean {
  const at = list.lastIndexOf(owner, RING + list[COUNT] - 1);
  return at >= RING && Atomics.load(list, at) === owner;
}
