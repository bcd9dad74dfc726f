/**
 * The single-key operations of one table, for sets and maps alike. Each runs all of the user's code
 * (codecs, a hash) before it stages the operation, so that such code may call the table itself.
 */
import {
  type Arena,
  type Counter,
  describe,
  type Lease,
  LockTimeoutError,
  NULL,
  OutOfMemoryError,
  threadState,
} from '@threadhash/shared-mem';
import { type DataType, typeErrorFor } from '../data/data-type';
import { permute } from '../data/hash';
import { INT32 } from '../data/kinds';
import { type DirectCalls, type Engine, type Shortcut, UNDECIDED } from '../engine/engine';
import {
  ADD,
  COMPARE_AND_SET,
  DELETE,
  type Operation,
  type Schema,
  withoutNegativeZero,
} from '../engine/operation';
import { Slice } from './slice';

export type UserHash = (key: unknown) => unknown;

/** The first collection may find that a running thread has yet to leave the last era. */
const RECLAIM_ATTEMPTS = 2;

/** V8 makes a boolean with a branch. Mispredicted, that keeps the next call's cache miss waiting. */
export const BOOLEANS = [false, true];

export class Table {
  readonly lease: Lease;
  /** Whether staging a key runs no user code. */
  readonly hasPlainKeys: boolean;
  /** Whether a `Slice` may stand for a key. If not, it counts as a key outside the type. */
  readonly stagesSlices: boolean;
  readonly shortcut: Shortcut | undefined;
  readonly direct: DirectCalls | undefined;
  /**
   * An iterator that is never used. If a full collection finds no object of a class, V8 forgets its
   * shape, and drops all the code that was compiled for it.
   */
  idleIterator: object | undefined = undefined;
  private readonly seed0: number;
  private readonly seed1: number;
  private readonly thread = threadState();

  constructor(
    readonly arena: Arena,
    readonly block: number,
    /** The shared word with the cursor at which scans start, or NULL if they start at 0. */
    readonly startWord: number,
    readonly schema: Schema,
    readonly counter: Counter,
    readonly op: Operation,
    readonly engine: Engine,
    private readonly userHash: UserHash | undefined,
  ) {
    this.lease = arena.lease;
    this.hasPlainKeys = userHash === undefined && schema.key.lower === undefined;
    this.stagesSlices = this.hasPlainKeys && op.keyStore === undefined;
    const isInt32Set = schema.key.kind === INT32 && op.format.width === 1;
    this.shortcut = isInt32Set ? engine.shortcut?.() : undefined;
    const runsUserCode = !this.hasPlainKeys || schema.value?.lower !== undefined;
    this.direct = runsUserCode ? undefined : engine.direct?.();
    this.seed0 = schema.seed0;
    this.seed1 = schema.seed1;
  }

  has(key: unknown): boolean {
    const { shortcut } = this;
    // Before the test: V8 does not inline a call that was rare while other key types warmed this up.
    const hash = permute(typeof key === 'number' ? key | 0 : 0, this.seed0, this.seed1);
    if (shortcut !== undefined && typeof key === 'number' && (key | 0) === key) {
      const answer = shortcut.has(hash);
      if (answer !== UNDECIDED) return BOOLEANS[+(answer !== 0)];
    }
    return this.hasByDirectCall(key);
  }

  /** Adds a key to a set, or deletes one from a set or map. Returns whether it was present. */
  put(key: unknown, present: boolean): boolean {
    const { shortcut } = this;
    const hash = permute(typeof key === 'number' ? key | 0 : 0, this.seed0, this.seed1);
    if (shortcut !== undefined && typeof key === 'number' && (key | 0) === key) {
      this.thread.writes++;
      const answer = shortcut.put(hash, present);
      if (answer !== UNDECIDED) return answer !== 0;
    }
    return this.putByDirectCall(key, present);
  }

  /** Tells this thread's iterators that the entries which they have copied may be out of date. */
  countWrite(): void {
    this.thread.writes++;
  }

  size(): number {
    return Math.max(this.counter.read(), 0);
  }

  /** Stages a key. False if the key type cannot hold it. */
  setKey(key: unknown): boolean {
    if (!this.hasPlainKeys) return this.setUserKey(key, false);
    return this.op.setKey(key) || this.setSlice(key);
  }

  /** Stages a key that is to be stored. */
  requireKey(key: unknown): void {
    if (!this.hasPlainKeys) this.setUserKey(key, true);
    else if (!this.op.setKey(key) && !this.setSlice(key)) throw this.refusal(key);
  }

  /** Looks up the staged key. */
  find(wantsValue: boolean): boolean {
    this.op.wantsValue = wantsValue;
    return this.engine.find(this.op);
  }

  /** Carries out the staged write. Returns whether the key was present. */
  write(request: number, wantsValue: boolean): boolean {
    const { op } = this;
    op.request = request;
    op.wantsValue = wantsValue;
    op.found = false;
    // These stage no value. A write that was cut short may have left one here that it had published.
    if (request >= DELETE && request !== COMPARE_AND_SET) op.value.reference = NULL;
    this.thread.writes++;
    try {
      this.engine.write(op);
    } catch (error) {
      this.writeAgain(error);
    }
    if ((op.key.reference | op.value.reference) !== NULL) op.abandon();
    return op.found;
  }

  /** Runs `work`, and again after reclaiming if it runs out of memory. */
  withRoom(work: () => void): void {
    for (let attempt = 0; ; attempt++) {
      try {
        work();
        return;
      } catch (error) {
        if (!(error instanceof OutOfMemoryError) || attempt === RECLAIM_ATTEMPTS) throw error;
        this.lease.reclaim();
      }
    }
  }

  private hasByDirectCall(key: unknown): boolean {
    const answer = this.direct === undefined ? UNDECIDED : this.direct.has(key);
    return answer === UNDECIDED ? this.hasByEngine(key) : answer !== 0;
  }

  private putByDirectCall(key: unknown, present: boolean): boolean {
    const { direct } = this;
    if (direct === undefined) return this.putByEngine(key, present);
    this.thread.writes++;
    const answer = direct.write(present ? ADD : DELETE, key, undefined);
    return answer === UNDECIDED ? this.putByEngine(key, present) : answer !== 0;
  }

  hasByEngine(key: unknown): boolean {
    return this.setKey(key) && this.find(false);
  }

  putByEngine(key: unknown, present: boolean): boolean {
    if (!present) return this.setKey(key) && this.write(DELETE, false);
    this.requireKey(key);
    return this.write(ADD, false);
  }

  private writeAgain(firstError: unknown): void {
    const { op, lease } = this;
    try {
      if (!(firstError instanceof OutOfMemoryError)) throw firstError;
      lease.reclaim();
      this.withRoom(() => {
        lease.useReserve = op.takesNoRoom();
        this.engine.write(op);
      });
    } catch (error) {
      // A stack overflow, unlike these, may come when the blobs are already published.
      if (error instanceof OutOfMemoryError || error instanceof LockTimeoutError) op.abandon();
      throw error;
    } finally {
      lease.useReserve = false;
    }
  }

  /** Tried only after `op.setKey` has failed, so that ordinary keys pay nothing for it. */
  private setSlice(key: unknown): boolean {
    return key instanceof Slice && this.stagesSlices && key.stageIn(this.op);
  }

  private refusal(key: unknown): Error {
    const type = this.schema.key;
    return key instanceof Slice ? key.refusal(type.name) : typeErrorFor('A key', type, key);
  }

  private setUserKey(key: unknown, required: boolean): boolean {
    const { op, userHash } = this;
    const type = this.schema.key;
    const stored = lower(type, key);
    if (!(userHash === undefined ? op.setKey(stored) : op.key.stage(stored))) {
      if (required) throw this.refusal(stored);
      return false;
    }
    if (userHash === undefined) return true;
    const hash = userHash(withoutNegativeZero(key));
    if (typeof hash !== 'number') {
      throw new TypeError(`hash must return a 32-bit number, but returned ${describe(hash)}.`);
    }
    return op.setHashedKey(stored, op.mix(hash));
  }
}

export function lower(type: DataType, data: unknown): unknown {
  return type.lower === undefined ? data : type.lower(data);
}

export function raise(type: DataType, stored: unknown): unknown {
  return type.raise === undefined ? stored : type.raise(stored);
}
