/**
 * The general way to do a call: the kernel finds the slot, the `Operation` decides what to store, and
 * the kernel stores it if the slot has not changed. Lock-free: each retry follows another thread's
 * write, a new era, or a step of a rebuild.
 */
import { INSERT, KEEP, type Operation, REMOVE } from '@threadhash/collection';
import { type Address, NULL } from '@threadhash/shared-mem';
import {
  ANSWER,
  ANY_LABEL,
  BOXED_LABEL,
  FOUND_KEY,
  FOUND_PAGE,
  KEY,
  LENGTH_MASK,
  LOST,
  PRESENT,
  REBUILD,
  STALE,
  WORD_KEYS,
} from '../bridge/layout';
import { recordBytesFor } from '../resize/sizing';
import type { Parts } from './parts';

/** An entry's index is never 0. */
const ENTRY = 1;

export class Operations {
  /** What the operation needs of the entry that was found: its key's reference, and its value. */
  private readonly entry: Int32Array;
  private readonly valueAt: Address;

  constructor(
    private readonly parts: Parts,
    { format }: Operation,
  ) {
    this.entry = new Int32Array(ENTRY + format.width + 1);
    this.valueAt = ENTRY + 1 + format.keyWords;
  }

  find(op: Operation): boolean {
    if (!this.locate(op)) return false;
    op.capture(this.entry, ENTRY);
    return true;
  }

  write(op: Operation): void {
    const { kernel, values, resizer } = this.parts;
    for (let rebuilds = 0; ; ) {
      const found = this.locate(op);
      const old = found ? kernel.words[ANSWER] : 0;
      const action = op.decide(this.entry, found ? ENTRY : NULL);
      if (action === KEEP) return;
      const outcome = action === REMOVE ? kernel.exports.eraseLocated() : this.put(op, old);
      if (outcome === REBUILD) this.rebuild(op, action === INSERT ? ++rebuilds : rebuilds++);
      else if (outcome !== LOST) {
        op.commit();
        if (values.isOwnBlock(old)) kernel.lease.retire(old);
        if (action === REMOVE) resizer.afterDeletes(1);
        else if (rebuilds > 0) resizer.afterRebuild(op.hash);
        return;
      }
    }
  }

  private locate(op: Operation): boolean {
    const { kernel, keys, root, values } = this.parts;
    kernel.enter();
    kernel.sought = keys.label === ANY_LABEL ? op.expected : op.key;
    let status = kernel.exports.locate(root, op.hash, keys.label);
    for (; status === STALE; status = kernel.exports.locate(root, op.hash, keys.label)) {
      kernel.refresh();
    }
    kernel.sought = undefined;
    if (status !== PRESENT) return false;
    this.entry[ENTRY + 1] = kernel.words[FOUND_KEY];
    values.expand(kernel.words[ANSWER], this.entry, this.valueAt);
    return true;
  }

  private put(op: Operation, old: number): number {
    const { kernel, keys, values } = this.parts;
    const { lease } = kernel;
    // A wide value that has no block yet takes more room, whatever the operation thinks.
    if (values.isWide && !values.isOwnBlock(old)) lease.useReserve = false;
    const word = values.stagedWord();
    if (keys.label === BOXED_LABEL) kernel.words[KEY] = op.key.reference;
    const outcome = kernel.exports.putLocated(op.hash, keys.label, word);
    if (outcome < 0 && values.isOwnBlock(word)) lease.free(word);
    return outcome;
  }

  /**
   * Asks for more room each time. Were no write ever to succeed, pages would come to have room for
   * the reservations of all threads at once, and then none would be frozen before some write did.
   */
  private rebuild(op: Operation, entries: number): void {
    const { kernel, keys, resizer } = this.parts;
    const bytes = keys.mode === WORD_KEYS ? 0 : entries * recordBytesFor(keys.label & LENGTH_MASK);
    resizer.rebuild(op.hash, kernel.words[FOUND_PAGE], { entries, bytes });
  }
}
