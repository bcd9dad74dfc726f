import { Lease } from '../lease/lease';
import { currentBuffer, type SharedMemory } from '../memory/backing';
import { GRANULE_BYTES, IN_USE } from '../memory/offsets';
import { checkInteger } from '../memory/options';
import { recoverSlots } from '../recovery/adoption';
import { sumOverSlots } from '../threads/slots';
import { MAX_THREAD_ID, threadId } from '../threads/thread';
import { type ArenaOptions, createMemory, identify } from './create';
import { onExit, type WatchedWorker } from './watch';

/** Can be posted to another thread, with no transfer list. */
export interface ArenaHandle {
  readonly memory: SharedMemory;
}

export interface ArenaStats {
  /** Blocks that are live or not yet reclaimed. */
  bytesInUse: number;
  /** The length of the buffer, up to `maxBytes`. It never falls. */
  bytesCommitted: number;
  maxBytes: number;
}

/** Each message gives a new object for the same memory, yet a thread needs just one lease on it. */
const known = new Map<string, WeakRef<Arena>>();
const forgotten = /* @__PURE__ */ new FinalizationRegistry<string>((identity) => {
  if (known.get(identity)?.deref() === undefined) known.delete(identity);
});

/** Growable shared memory from which any thread allocates, and in which tables live. */
export class Arena {
  readonly #lease: Lease;
  #handle: ArenaHandle | undefined;

  constructor(options?: ArenaOptions);
  /** @internal */
  constructor(options: undefined, memory: SharedMemory);
  constructor(options: ArenaOptions = {}, memory: SharedMemory = createMemory(options)) {
    this.#lease = new Lease(memory);
  }

  /** This thread's object for the arena. Takes constant time, and needs no detach. */
  static attach(handle: ArenaHandle): Arena {
    const arena = known.get(identify(handle?.memory))?.deref();
    if (arena !== undefined) return arena;
    const attached = new Arena(undefined, handle.memory);
    attached.#share();
    return attached;
  }

  get handle(): ArenaHandle {
    return this.#handle ?? this.#share();
  }

  /** This thread's access to the memory. */
  get lease(): Lease {
    return this.#lease;
  }

  /** Reclaims what it can first, so that the figures do not depend on when threads last did. */
  stats(): ArenaStats {
    const lease = this.#lease;
    lease.sweep();
    return {
      bytesInUse: Math.max(sumOverSlots(lease, IN_USE), 0) * GRANULE_BYTES,
      bytesCommitted: Math.min(currentBuffer(lease.shared).byteLength, lease.maxBytes),
      maxBytes: lease.maxBytes,
    };
  }

  /** Lets go of all that this thread pins, without waiting for it to yield. */
  release(): void {
    this.#lease.release();
  }

  /** Gives back what a thread held. Idempotent, and only for a thread known to have exited. */
  recover(id: number): void {
    if (checkInteger('The id given to recover', id, 0, MAX_THREAD_ID) === threadId()) {
      throw new RangeError(
        `recover takes the id of a thread that has exited, but ${id} is this one.`,
      );
    }
    recoverSlots(this.#lease, id);
    this.#lease.sweep();
  }

  /** Calls `recover` for a Node worker once it has exited. Does nothing in Deno. */
  watch(worker: WatchedWorker): void {
    onExit(worker, this);
  }

  /** Not done at construction: a WeakRef keeps its target until the thread yields. */
  #share(): ArenaHandle {
    const memory = this.#lease.shared;
    const identity = identify(memory);
    known.set(identity, new WeakRef(this));
    forgotten.register(this, identity);
    this.#handle = Object.freeze({ memory });
    return this.#handle;
  }
}
