import type { LockFreeSet } from '@threadhash/lf-hashset';
import { DIAL_WORDS, IS_BLOCKED, type Job, LEVEL, OPERATIONS, STOP } from './job';
import type { TableName } from './tables';

export type State = 'starting' | 'running' | 'blocked' | 'dying' | 'dead' | 'recovered';

/** The page's side of one worker. */
export class Thread {
  readonly #worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  readonly #dials = new Int32Array(
    new SharedArrayBuffer(DIAL_WORDS * Int32Array.BYTES_PER_ELEMENT),
  );
  readonly #lifeline = crypto.randomUUID();
  #state: State = 'starting';
  #id = 0;

  constructor(
    table: TableName,
    private readonly set: LockFreeSet<number>,
  ) {
    this.#worker.onmessage = ({ data: id }) => {
      this.#id = id;
      this.#state = 'running';
    };
    const job: Job = { table, handle: set.handle, dials: this.#dials, lifeline: this.#lifeline };
    this.#worker.postMessage(job);
  }

  get state(): State {
    return this.#state === 'running' && Atomics.load(this.#dials, IS_BLOCKED)
      ? 'blocked'
      : this.#state;
  }

  /** Sets the level to work towards. Returns the operations done since the last call. */
  steer(level: number): number {
    Atomics.store(this.#dials, LEVEL, level);
    return Atomics.exchange(this.#dials, OPERATIONS, 0);
  }

  /** A worker runs on for a while after terminate(). Its Web Lock comes free once it has ended. */
  async kill(): Promise<void> {
    this.#state = 'dying';
    this.#worker.terminate();
    await navigator.locks.request(this.#lifeline, () => {});
    this.#state = 'dead';
  }

  recover(): void {
    this.set.recover(this.#id);
    this.#state = 'recovered';
  }

  stop(): void {
    this.steer(STOP);
  }
}
