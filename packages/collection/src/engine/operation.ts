/**
 * A lookup or a conditional write, as data. The front stages it, having run all user code, and an
 * engine carries it out knowing nothing of types or of which method was called:
 *
 *   lookup: find the entry with `hash` that `matches`, and `capture` it.
 *   write:  find it likewise and `decide`. For any action but KEEP, build the change with
 *           `writeEntry`, publish it atomically, and `commit`. After a lost race, start again.
 *
 * An entry is given as an array and an index that is never 0. It must not change during the call,
 * and the blobs that it names must be protected.
 *
 * It is one object, so that a step costs no indirection. `StagedKey` has its key and hash, `Decision`
 * its request and result, and `ownership` the rules for its blobs.
 */
import type { Address, Counter, Lease } from '@threadhash/shared-mem';
import { INT32 } from '../data/kinds';
import { Decision } from './decision';
import { freeBlobs, handOverBlobs, prepareBlobs, retireDisplacedBlobs } from './ownership';
import { type Action, INSERT, REPLACE } from './requests';
import type { Schema } from './schema';

export * from './requests';
export type { Schema } from './schema';
export { withoutNegativeZero } from './staged-key';

export class Operation extends Decision {
  constructor(
    lease: Lease,
    schema: Schema,
    private readonly size: Counter,
  ) {
    super(lease, schema);
  }

  /** Takes a lookup's answer from the entry that matched. */
  capture(source: Int32Array, entry: Address): void {
    if (this.wantsValue) this.previous = this.readValue(source, entry);
  }

  /**
   * Works out the write, given the entry with its key or NULL, and makes the blobs that it needs.
   * @throws OutOfMemoryError
   */
  decide(source: Int32Array, entry: Address): Action {
    const action = this.evaluate(source, entry);
    if (this.value.boxed || this.key.boxed) prepareBlobs(this, source, entry);
    return action;
  }

  /** Writes the whole of a new entry, for INSERT. */
  writeEntry(target: Int32Array, entry: Address): void {
    this.writeKey(target, entry);
    if (this.valueWords !== 0) this.writeValue(target, entry);
  }

  /** Writes the new value into a copy of the old entry, for REPLACE. The key keeps its blob. */
  writeValue(target: Int32Array, entry: Address): void {
    this.value.store(target, entry + 1 + this.keyWords, 0);
  }

  /** Once the action has taken effect: counts it, and retires the blobs that it displaced. */
  commit(): void {
    const { action } = this;
    const hasBlobs = this.value.boxed || (this.key.boxed && action !== REPLACE);
    if (hasBlobs) handOverBlobs(this);
    if (action !== REPLACE) this.size.add(action === INSERT ? 1 : -1);
    // Last, as its calls go deepest: a stack overflow in them leaks a blob, but leaves the size right.
    if (hasBlobs && action !== INSERT) retireDisplacedBlobs(this);
  }

  /** Frees the blobs of a write that was not made. */
  abandon(): void {
    freeBlobs(this);
  }

  readValue(source: Int32Array, entry: Address): unknown {
    const at = entry + 1 + this.keyWords;
    return this.value.kind === INT32 ? source[at] : this.value.read(source, at);
  }
}
