/**
 * Each message gives a new object for the same memory, yet a thread needs just one lease on it. So a
 * thread finds its object for an arena by the identity in the arena's header.
 *
 * A WeakRef keeps its target alive until the thread yields, and nothing can undo that. So a new entry
 * is strong, which can be undone, and turns weak in a microtask.
 */
import type { Lease } from '../lease/lease';
import type { SharedMemory } from '../memory/backing';
import { weakenRefs } from '../memory/gc';
import { countIntake } from '../memory/intake';

interface Member {
  readonly lease: Lease;
}

interface Entry<T extends Member> {
  strong: T | undefined;
  weak: WeakRef<T> | undefined;
  /** What has been counted as intake, so that attaching again after a collection adds nothing. */
  readonly bytes: number;
}

const FIRST_PRUNING = 256;

export class Registry<T extends Member> {
  private readonly byMemory = new WeakMap<SharedMemory, T>();
  private readonly byIdentity = new Map<string, Entry<T>>();
  private readonly strongEntries: Entry<T>[] = [];
  private newestEntry: Entry<T> | undefined;
  private nextPruning = FIRST_PRUNING;
  private isSettling = false;

  /** The arena that was entered with this very object. */
  withMemory(memory: SharedMemory): T | undefined {
    return this.byMemory.get(memory);
  }

  withIdentity(identity: string): T | undefined {
    return this.arenaOf(this.byIdentity.get(identity));
  }

  newest(): T | undefined {
    return this.arenaOf(this.newestEntry);
  }

  all(): T[] {
    return [...this.byIdentity.values()].flatMap((entry) => this.arenaOf(entry) ?? []);
  }

  /** `isAttached` tells memory that has come from another thread, and so is yet to be counted. */
  add(identity: string, arena: T, isAttached: boolean): void {
    const { shared, words } = arena.lease;
    const counted = this.byIdentity.get(identity)?.bytes ?? 0;
    if (isAttached) countIntake(shared, Math.max(words.byteLength - counted, 0));
    if (this.byIdentity.size >= this.nextPruning) this.prune();
    this.newestEntry = { strong: arena, weak: undefined, bytes: words.byteLength };
    this.byMemory.set(shared, arena);
    this.byIdentity.set(identity, this.newestEntry);
    this.strongEntries.push(this.newestEntry);
    this.settleSoon();
  }

  /**
   * For a thread that meets many arenas without yielding. If one that is still in use then arrives
   * in a message, the thread gets a second object for it, which costs a slot and is safe.
   */
  forgetStrongEntries(): void {
    for (const entry of this.strongEntries.splice(0)) entry.strong = undefined;
  }

  private arenaOf(entry: Entry<T> | undefined): T | undefined {
    if (entry?.weak === undefined) return entry?.strong;
    this.settleSoon();
    return entry.weak.deref();
  }

  /** Not left to a FinalizationRegistry, whose callbacks wait for the event loop. */
  private prune(): void {
    for (const [identity, entry] of this.byIdentity) {
      if (this.arenaOf(entry) === undefined) this.byIdentity.delete(identity);
    }
    this.nextPruning = Math.max(2 * this.byIdentity.size, FIRST_PRUNING);
  }

  private settleSoon(): void {
    if (this.isSettling) return;
    Promise.resolve().then(() => {
      this.isSettling = false;
      for (const entry of this.strongEntries) entry.weak = new WeakRef(entry.strong as T);
      this.forgetStrongEntries();
      weakenRefs();
    });
    this.isSettling = true;
  }
}
