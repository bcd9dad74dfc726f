/** Takes a batch through the kernel, one run of staged items at a time. */
import { ADD, type Batch, DELETE, INCREMENT, LOOKUP, PUT } from '@threadhash/collection';
import { NULL } from '@threadhash/shared-mem';
import {
  ABSENT,
  ADD_TO,
  ANSWER,
  ERASE,
  FIND,
  INSERT_IF_ABSENT,
  ITEM_STATUS,
  ITEM_VALUE,
  PRESENT,
  REFUSED,
  STALE,
  STAMP,
  STORE,
  WORD_KEYS,
} from '../bridge/layout';
import { itemAt, stageItems } from './items';
import type { Parts } from './parts';

const REQUESTS: Record<number, number> = {
  [LOOKUP]: FIND,
  [ADD]: INSERT_IF_ABSENT,
  [PUT]: STORE,
  [DELETE]: ERASE,
  [INCREMENT]: ADD_TO,
};

/** Fills the batch's outputs for the items from `from` to `to`, whose values are still protected. */
function harvest(parts: Parts, batch: Batch, start: number, from: number, to: number): number {
  const { request, flags, values } = batch;
  if (request === PUT || request === INCREMENT) return 0;
  const { words } = parts.kernel;
  const wanted = request === ADD ? ABSENT : PRESENT;
  let hits = 0;
  for (let index = from; index < to; index++) {
    const hit = 1 ^ words[itemAt(index) + ITEM_STATUS] ^ wanted;
    hits += hit;
    if (flags !== undefined) flags[start + index] = hit;
    if (values !== undefined && hit) {
      values[start + index] = parts.values.valueOf(words[itemAt(index) + ITEM_VALUE]);
    }
  }
  if (request !== LOOKUP) batch.changed += hits;
  return hits;
}

/** Does the key that the kernel has left. Returns whether the batch goes on. */
export type Fallback = (index: number, status: number) => boolean;

const STOPPED = -1;

/** Does some keys from `start` on, and returns how many, or STOPPED. */
function runItems(
  parts: Parts,
  batch: Batch,
  request: number,
  start: number,
  fallback: Fallback,
): number {
  const { kernel, root, size, resizer } = parts;
  const count = stageItems(parts, batch, start);
  const stamp = kernel.claimItems();
  const { words, exports } = kernel;
  const run = parts.keys.mode === WORD_KEYS ? exports.runWords : exports.runBytes;
  let done = 0;
  // The fallback reads the user's array again, and a getter there may use the scratch space or give it up.
  for (; done < count && kernel.words === words && words[STAMP] === stamp; kernel.enter()) {
    const cell = request === FIND ? NULL : size.cellFor(request === ERASE ? -1 : 1);
    const from = done;
    const canCount = request === FIND || cell !== NULL;
    if (canCount) done = run(root, from, count, request, cell);
    const status = canCount ? words[ANSWER] : REFUSED;
    const hits = harvest(parts, batch, start, from, done);
    if (request === ERASE && hits > 0) resizer.afterDeletes(hits);
    if (done === count) break;
    if (status === STALE) kernel.refresh();
    else if (!fallback(start + done++, status)) return STOPPED;
  }
  return done;
}

/** Does the keys from `first` on, with the kernel's `request`, until the fallback says to stop. */
export function runFrom(
  parts: Parts,
  batch: Batch,
  first: number,
  fallback: Fallback,
  request = REQUESTS[batch.request],
): void {
  for (let start = first; start < batch.count; ) {
    const done = runItems(parts, batch, request, start, fallback);
    if (done === STOPPED) return;
    start += done;
  }
}
