import { Lease } from '../lease/lease';
import type { SharedMemory } from '../memory/backing';
import { GRANULE_BYTES, IN_USE } from '../memory/offsets';
import { checkInteger } from '../memory/options';
import { recoverSlots } from '../recovery/adoption';
import { type ExitList, isExitList, ownExitList } from '../threads/exits';
import { sumOverSlots } from '../threads/slots';
import { MAX_THREAD_ID, threadId } from '../threads/thread';
import { type ArenaOptions, createMemory } from './create';
import { freeDroppedArenas, requireMappings } from './dropped';
import { identify, refuseCopy } from './identity';
import { Registry } from './registry';
import { onExit, type WatchedWorker } from './watch';

/** Can be posted to another thread, with no transfer list. */
export interface ArenaHandle {
  readonly memory: SharedMemory;
  /** Where `watch` names the workers that have exited. */
  readonly exits?: Int32Array;
}

export interface ArenaStats {
  /** Blocks that are live or not yet reclaimed. */
  bytesInUse: number;
  /** The length of the buffer, up to `maxBytes`. It never falls. */
  bytesCommitted: number;
  maxBytes: number;
}

const registry = /* @__PURE__ */ new Registry<Arena>();

/** Comes before each arena that is new to this thread. */
function makeWay(): void {
  freeDroppedArenas(registry);
  // Counts what other threads have added to the last one, which this thread may never look at again.
  registry.newest()?.lease.cover();
}

function newMemory(options: ArenaOptions): SharedMemory {
  makeWay();
  requireMappings(registry);
  return createMemory(options);
}

/** Growable shared memory from which any thread allocates, and in which tables live. */
export class Arena {
  readonly #lease: Lease;
  #handle: ArenaHandle | undefined;

  constructor(options?: ArenaOptions);
  /** @internal */
  constructor(options: undefined, memory: SharedMemory);
  constructor(options: ArenaOptions = {}, memory: SharedMemory = newMemory(options)) {
    this.#lease = new Lease(memory);
  }

  /** This thread's object for the arena. Takes constant time, and needs no detach. */
  static attach(handle: ArenaHandle): Arena {
    const identity = identify(handle?.memory);
    const { memory, exits } = handle;
    const arena = registry.withMemory(memory) ?? registry.withIdentity(identity);
    if (arena !== undefined) {
      if (arena.#lease.shared !== memory) refuseCopy(arena.#lease.words, memory);
      return arena;
    }
    makeWay();
    const attached = new Arena(undefined, memory);
    attached.#share(isExitList(exits) ? exits : ownExitList(), true);
    return attached;
  }

  get handle(): ArenaHandle {
    return this.#handle ?? this.#share(ownExitList(), false);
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
      bytesCommitted: Math.min(lease.cover().byteLength, lease.maxBytes),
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
    onExit(worker, this, this.handle.exits as ExitList, registry);
  }

  #share(exits: ExitList, isAttached: boolean): ArenaHandle {
    const memory = this.#lease.shared;
    this.#lease.exits = exits;
    registry.add(identify(memory), this, isAttached);
    this.#handle = Object.freeze({ memory, exits });
    return this.#handle;
  }
}
