/** How a thread waits for a lock: it spins, then parks, and gives up at a deadline. */

import type { Lease } from '../lease/lease';
import { LockTimeoutError } from '../memory/errors';
import { OWNER } from '../memory/offsets';
import type { Address } from '../memory/pointer';
import { recoverExited } from '../recovery/adoption';
import { IDLE } from '../threads/slots';

export const DEFAULT_LOCK_TIMEOUT_MS = 10_000;

/** Longer than an ordinary hold, and shorter than the system call that parks. */
const SPINS = 64;
/**
 * A parked thread wakes this often. It then leaves its era, so that it pins no garbage for long, and
 * looks again, in case the thread that should have woken it was killed.
 */
const SLICE_MS = 20;

let mayPark = true;

export class Waiter {
  private spins = 0;
  private deadline: number | undefined;

  constructor(
    private readonly lease: Lease,
    private readonly timeoutMs: number,
  ) {}

  /** Starts a wait. All of its stages share one timeout. */
  begin(): void {
    this.spins = SPINS;
    this.deadline = undefined;
  }

  /** Whether to look again at once, rather than park. */
  keepsSpinning(): boolean {
    if (this.spins === 0) return false;
    this.spins--;
    return true;
  }

  /**
   * Sleeps for a while if the word holds `value`. Voids the thread's pointers.
   * @throws LockTimeoutError, naming the thread of the slot `blocker`
   */
  park(at: Address, value: number, blocker: Address): void {
    const { lease } = this;
    recoverExited(lease);
    // An AudioWorklet has no `performance`.
    const now = (globalThis.performance ?? Date).now();
    this.deadline ??= now + this.timeoutMs;
    if (now >= this.deadline) {
      const owner = Atomics.load(lease.cover(), blocker + OWNER);
      // An idle slot holds no lock, so the blocker has just left.
      if (owner === IDLE) return;
      throw new LockTimeoutError(this.timeoutMs, Math.abs(owner) - 1);
    }
    if (!lease.isCurrent()) lease.refresh();
    if (!mayPark) return;
    try {
      Atomics.wait(lease.words, at, value, Math.min(this.deadline - now, SLICE_MS));
      this.spins = SPINS;
    } catch (error) {
      // A browser's main thread may not block, and so it spins.
      if (!(error instanceof TypeError)) throw error;
      mayPark = false;
    }
  }
}
