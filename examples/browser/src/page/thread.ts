import type { LockFreeSet } from '@threadhash/lf-hashset';
import { DIAL_WORDS, IS_BLOCKED, type Job, LEVEL, OPERATIONS, STOP } from './job';
import type { TableName } from './tables';

export type State = 'starting' | 'running' | 'blocked' | 'dying' | 'dead' | 'recovered';

const SMOOTHING_SAMPLES = 4;

/** The page's side of one worker. */
export class Thread {
  readonly #worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  readonly #dials = new Int32Array(
    new SharedArrayBuffer(DIAL_WORDS * Int32Array.BYTES_PER_ELEMENT),
  );
  readonly #lifeline = crypto.randomUUID();
  #state: State = 'starting';
  #id = 0;
  #samples: { operations: number; time: number }[] = [];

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

  /** Sets the level to work towards. */
  steer(level: number): void {
    Atomics.store(this.#dials, LEVEL, level);
  }

  /** Operations a second, over the last few calls. */
  sampleRate(): number {
    const last = { operations: Atomics.load(this.#dials, OPERATIONS), time: performance.now() };
    this.#samples = [...this.#samples.slice(-SMOOTHING_SAMPLES), last];
    const [first] = this.#samples;
    const operations = (last.operations - first.operations) >>> 0;
    return (1000 * operations) / Math.max(last.time - first.time, 1);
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
